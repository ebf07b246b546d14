"""`python -m wkserver_cli` is `wkserver`."""

from wkserver_cli.main import main

if __name__ == "__main__":
    main()
