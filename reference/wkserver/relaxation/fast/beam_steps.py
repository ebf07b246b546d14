"""The compiled loop of `wkserver.relaxation.fast.beam`, which says how its arrays are to be read.

A score is a configuration's cost less the worth of its stays. It differs from the outlook by an
amount that depends only on the time.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from wkserver.relaxation.fast.compiling import compiled
from wkserver.relaxation.fast.timeline import Integers, Ranks

_RIVALS = 8
"""A configuration is tested for being outdone by this many of the best."""


@compiled
def advance(
    following: Integers,
    weights: Integers,
    edges: Integers,
    ranks: Ranks,
    savings: Integers,
    paid: Integers,
    limits: Integers,
    branches: int,
    begin: int,
    count: int,
    rows: Ranks,
    costs: Integers,
    trail: Ranks,
    offsets: Integers,
) -> tuple[int, int, bool]:
    """Serve requests from `begin` on, while the trail has room.

    The `count` configurations before request t are in `rows[t % 2]`, best first. Class j has the
    columns from `edges[j]` to `edges[j + 1]`.

    Returns:
        The number of requests served, the number of configurations after them, and whether none
        was dropped that was within its limit.
    """
    classes, width = len(weights), rows.shape[1] - 1
    table = np.zeros(4 * width + 4, dtype=np.int32)
    holders = np.zeros(classes, dtype=np.int64)
    offers = [(0, 0, 0)]  # The score after a move, parent·ℓ + class, and the server's column.
    done, complete = 0, True
    while count and done + 1 < len(offsets) and offsets[done] + width <= len(trail):
        t = begin + done
        before, after, then = rows[t % 2], rows[1 - t % 2], following[t]
        spent, spending = costs[t % 2], costs[1 - t % 2]

        offers.clear()
        for state in range(count):
            score, is_covered = spent[state], False
            for j in range(classes):
                holders[j] = -1
                for column in range(edges[j], edges[j + 1]):
                    stay = before[state, column]
                    if stay == ranks[t, j]:
                        holders[j], is_covered = column, True
                    else:
                        score -= max(savings[j, stay] + paid[t + 1, j], 0)
            for j in range(classes):
                served = score - max(savings[j, ranks[then, j]] + paid[t + 1, j], 0)
                if holders[j] >= 0:
                    offers.append((served, state * classes + j, holders[j]))
                elif not is_covered:
                    lost = max(savings[j, before[state, edges[j]]] + paid[t + 1, j], 0)
                    offers.append((served + weights[j] + lost, state * classes + j, edges[j]))
        heapify(offers)

        buckets = min(len(table), 4 * len(offers) * branches)
        for bucket in range(buckets):
            table[bucket] = -1
        count = 0
        while offers and offers[0][0] <= limits[t]:
            score, origin, column = heappop(offers)
            state, j = origin // classes, origin % classes
            given_up = before[state, column]
            is_move = given_up != ranks[t, j]
            if is_move and given_up and column + 1 < edges[j + 1]:
                lost = max(savings[j, given_up] + paid[t + 1, j], 0)
                instead = max(savings[j, before[state, column + 1]] + paid[t + 1, j], 0)
                other = score - lost + instead
                if column + 1 < edges[j] + branches:
                    heappush(offers, (other, origin, column + 1))
                elif other <= limits[t]:
                    complete = False

            spending[count] = spent[state] + (weights[j] if is_move else 0)
            for i in range(edges[-1]):
                after[count, i] = before[state, i]
            _replace(after, count, edges[j], edges[j + 1], column, ranks[then, j])
            if not is_move:
                _release(after, count, edges, ranks, t)
            if _is_known(after, count, table, buckets, weights, edges, spending):
                continue
            if count == width:
                complete = False
                break
            trail[offsets[done] + count] = origin
            count += 1
        offsets[done + 1] = offsets[done] + count
        done += 1
    return done, count, complete


@compiled
def _replace(rows: Ranks, row: int, begin: int, end: int, column: int, stay: int) -> None:
    """Put a stay in place of that in the column, and keep the class's columns in order."""
    while column + 1 < end and rows[row, column + 1] < stay:
        rows[row, column] = rows[row, column + 1]
        column += 1
    while column > begin and rows[row, column - 1] > stay:
        rows[row, column] = rows[row, column - 1]
        column -= 1
    rows[row, column] = stay


@compiled
def _release(rows: Ranks, row: int, edges: Integers, ranks: Ranks, t: int) -> None:
    """Make idle the other servers that started on the point of request t."""
    for j in range(len(edges) - 1):
        for column in range(edges[j], edges[j + 1]):
            if rows[row, column] == ranks[t, j]:
                _replace(rows, row, edges[j], edges[j + 1], column, ranks[-1, j])
                break


@compiled
def _is_known(
    rows: Ranks,
    row: int,
    table: Ranks,
    buckets: int,
    weights: Integers,
    edges: Integers,
    costs: Integers,
) -> bool:
    """Whether an earlier row is the same, or can be turned into this one at no loss.

    If not, the row is entered in the hash table. Rows come by score, so of two that are the same,
    the earlier is no dearer.
    """
    code = 0
    for column in range(edges[-1]):
        code += rows[row, column] * (column * column * 40_503 + column * 977 + 7_919)
    bucket = (code & 0xFFFFFFFF) * 0x61C88647 % 2**32 * buckets // 2**32
    while table[bucket] >= 0:
        column = 0
        while column < edges[-1] and rows[table[bucket], column] == rows[row, column]:
            column += 1
        if column == edges[-1]:
            return True
        bucket = bucket + 1 if bucket + 1 < buckets else 0

    for rival in range(min(row, _RIVALS)):
        lead = costs[row] - costs[rival]
        for j in range(len(weights)):
            theirs = edges[j]
            for column in range(edges[j], edges[j + 1]):
                if lead < 0:
                    break
                stay = rows[row, column]
                while theirs + 1 < edges[j + 1] and rows[rival, theirs] < stay:
                    theirs += 1
                if stay and rows[rival, theirs] != stay:
                    lead -= weights[j]
        if lead >= 0:
            return True
    table[bucket] = row
    return False
