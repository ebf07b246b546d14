"""The released name of the command `python -m wkserver_authoring`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("wkserver_authoring", run_name="__main__")
