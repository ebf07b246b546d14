"""The sharp rounding, from its source. The steps are those of docs/beyond.md.

| module | what it shows |
|---|---|
| `copies` | sums over the copies, and the fractional cache that x fills |
| `requests` | what a class asks of Belady's rule |
| `holding` | that the rule holds all the copies of one request at once |
| `snapshots` | that looking only at the end of each time shows no more changes |
| `caches` | what a class's slots hold at each time, and how often they change |
| `stays` | that the intervals are those of the slots |
| `rounding` | packing, covering and cost for all classes, and then the theorem |
"""
