"""`python -m proving_ground` is `lsf-ldws`."""

from proving_ground.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
