"""The pip package. colcon builds the same code from CMakeLists.txt."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

MANIFEST = ElementTree.parse("package.xml")
SHARE = Path("share/lsf_ldws")


def requirements(group: str) -> list[str]:
    """The lines of one of the lists that `./run` installs."""
    lines = Path(f"resource/requirements/{group}.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def shared_files() -> list[tuple[str, list[str]]]:
    """The data as colcon lays it out, and all that building the messages later takes."""
    files = [Path("package.xml"), Path("CMakeLists.txt")]
    for folder in ("config", "launch", "msg", "resource", "scripts"):
        files += (path for path in sorted(Path(folder).rglob("*")) if path.is_file())
    return [(str(SHARE / path.parent), [str(path)]) for path in files if path.suffix != ".pyc"]


setup(
    name="lsf_ldws",
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    license=MANIFEST.findtext("license"),
    python_requires=">=3.10",
    packages=find_packages(exclude=["test", "test.*", "benchmarks", "benchmarks.*"]),
    package_data={"": ["**/*.html", "**/*.j2", "**/*.css", "**/*.js", "**/*.svg"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/lsf_ldws"]),
        *shared_files(),
    ],
    install_requires=requirements("tools"),
    extras_require={
        "ros": requirements("jazzy"),
        "cluster": requirements("cluster"),
        "maps": requirements("maps"),
        "test": requirements("test"),
    },
    entry_points={"console_scripts": ["lsf-ldws = proving_ground.cli:main"]},
)
