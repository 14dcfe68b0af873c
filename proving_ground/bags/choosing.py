"""Choose among a bag's topics, and leave to the user only what is a real choice."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from proving_ground.bags.reader import Bag
from proving_ground.errors import InputError

Result = TypeVar("Result")
Named = Mapping[str, Sequence[str]]  # the topics that the user has named, by purpose

_OUR_FOLDERS = re.compile(r"/(lsf|lsf/shadow|ldws|ground_truth)$")


@dataclass(frozen=True)
class Question:
    """Which of several topics is meant."""

    purpose: str  # such as objects; the option that answers is --objects-topic
    topics: tuple[str, ...]

    def ask(self) -> str | None:
        """The user's answer; None without a terminal."""
        if not (sys.stdin and sys.stdin.isatty()):
            return None
        numbered = {str(number): topic for number, topic in enumerate(self.topics, start=1)}
        print(f"Which topic is the one for {self.purpose}?", file=sys.stderr)
        for number, topic in numbered.items():
            print(f"  {number}. {topic}", file=sys.stderr)
        while True:
            print(f"1 to {len(numbered)}: ", end="", file=sys.stderr, flush=True)
            if not (line := sys.stdin.readline()):
                return None
            if (answer := numbered.get(line.strip(), line.strip())) in self.topics:
                return answer


class ChoiceError(InputError):
    """Several topics would do."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.question = question

    def __str__(self) -> str:
        return self.advice(f"--{self.question.purpose}-topic ".replace("_", "-"))

    def advice(self, option: str) -> str:
        """The choices, each after the option that selects it."""
        purpose, topics = self.question.purpose, self.question.topics
        options = "".join(f"\n  {option}{topic}" for topic in topics)
        return f"{len(topics)} topics could be the one for {purpose}; choose with:{options}"


def with_answer(named: Named, question: Question, answer: str) -> Named:
    """What is named once a question has been answered."""
    return {**named, question.purpose: [*named.get(question.purpose, ()), answer]}


def asking(attempt: Callable[[Named], Result], named: Named) -> Result:
    """Try until every choice is made; without a terminal the first one is an error."""
    while True:
        try:
            return attempt(named)
        except ChoiceError as error:
            if (answer := error.question.ask()) is None:
                raise
            named = with_answer(named, error.question, answer)


class Chooser:
    """Remembers what was chosen, since the rest then comes from the same namespace."""

    def __init__(self, bag: Bag, named: Named) -> None:
        self._bag = bag
        self._named = named
        self._chosen: list[str] = []

    def named(self, purpose: str) -> list[str]:
        """The topics that the user has named for a purpose. Each must hold messages."""
        topics = ["/" + name.lstrip("/") for name in self._named.get(purpose, ())]
        for topic in topics:
            if topic not in self._bag.topics or not self._bag.topics[topic].count:
                raise InputError(f"{self._bag.path} has nothing on {topic}. {self._bag.contents()}")
        self._chosen += topics
        return list(dict.fromkeys(topics))

    def one_of(self, purpose: str, topics: Sequence[str]) -> str:
        """The only one, or the only one beside an earlier choice; otherwise `ChoiceError`."""
        named = [topic for topic in self.named(purpose) if topic in topics]
        beside = [topic for topic in topics if self._is_beside_a_choice(topic)]
        best = named[:1] or beside or topics
        if len(best) > 1:
            raise ChoiceError(Question(purpose, tuple(best)))
        self._chosen.append(best[0])
        return best[0]

    def _is_beside_a_choice(self, topic: str) -> bool:
        namespace = namespace_of(topic)
        return any(
            namespace == namespace_of(chosen) or (namespace and chosen.startswith(f"{namespace}/"))
            for chosen in self._chosen
        )


def namespace_of(topic: str) -> str:
    """The namespace of the node that would know this topic by one of our relative names."""
    return _OUR_FOLDERS.sub("", topic.rpartition("/")[0])
