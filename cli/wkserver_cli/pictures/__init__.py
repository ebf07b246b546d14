"""The pictures of `wkserver plot`. Only these modules import Matplotlib."""
