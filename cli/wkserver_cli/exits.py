"""Exit codes. The last two are what a shell reports for SIGINT and SIGPIPE."""

CHECK_FAILED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130
BROKEN_PIPE = 141
