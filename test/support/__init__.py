"""What tests share: the checkout's folders, processes and DDS domains."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"
