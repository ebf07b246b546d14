# The part of libcachesim that the benchmarks use.
class TraceType:
    ORACLE_GENERAL_TRACE: TraceType

class TraceReader:
    def __init__(self, trace: str, trace_type: TraceType) -> None: ...

class Belady:
    def __init__(self, cache_size: int) -> None: ...
    def process_trace(self, reader: TraceReader) -> tuple[float, float]: ...
