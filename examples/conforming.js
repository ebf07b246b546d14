// A program for Node.js 20 that passes `wkserver conform` for every task but `lp`.
// It follows docs/conformance.md, needs no packages, and is plain rather than fast.
"use strict";

// An exact number is [numerator, denominator], in BigInt.
const exact = (text) => `${text}/1`.split("/", 2).map(BigInt);
const gcd = (a, b) => (b ? gcd(b, a % b) : a < 0n ? -a : a);
const lowest = (p, q) => [p / gcd(p, q), q / gcd(p, q)];
const plus = ([a, b], [c, d]) => lowest(a * d + c * b, b * d);
const minus = (x, [c, d]) => plus(x, [-c, d]);
const times = ([a, b], [c, d]) => [a * c, b * d];
const less = ([a, b], [c, d]) => a * d < c * b;
const floor = ([a, b]) => Number(a / b);
const float = ([a, b]) => Number(a) / Number(b);
const total = (entries) => entries.map((entry) => exact(entry.weight)).reduce(plus, exact(0));

const range = (n) => Array.from({ length: n }, (_, i) => i);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const cheapest = (options) => options.reduce((a, b) => (less(b.cost, a.cost) ? b : a));

// By weight, heaviest first, where each server is. An augmentation adds unplaced ones.
function fleet({ servers }, factor = exact(1)) {
  const classes = new Map();
  for (const { weight, count = 1, start = null } of servers) {
    classes.set(weight, [...(classes.get(weight) ?? []), ...Array(count).fill(start)]);
  }
  for (const at of classes.values()) {
    at.push(...Array(floor(times(factor, exact(at.length))) - at.length).fill(null));
  }
  return classes;
}

// Unless a server is on the point, bring one that no needed point depends on.
function bring(at, needed, time, weight, to) {
  if (at.includes(to)) return [];
  const i = at.findIndex((v, i) => !needed.has(v) || at.indexOf(v) < i);
  return [{ time, weight, from: at.splice(i, 1, to)[0], to }];
}

// The cheapest way to each configuration. A server need move only on a miss.
function optimum({ instance }) {
  const start = [...fleet(instance)].flatMap(([weight, at]) => at.map((v) => [weight, v]));
  let states = [{ servers: start, cost: exact(0), moves: [] }];
  instance.requests.forEach((to, t) => {
    const miss = ({ servers, cost, moves }) =>
      servers.map(([weight, from], i) => ({
        servers: servers.with(i, [weight, to]),
        cost: plus(cost, exact(weight)),
        moves: [...moves, { time: t + 1, weight, from, to }],
      }));
    const best = new Map();
    for (const next of states.flatMap((s) => (s.servers.some(([, v]) => v === to) ? s : miss(s)))) {
      const key = next.servers.map((server) => JSON.stringify(server)).sort().join();
      best.set(key, cheapest([best.get(key) ?? next, next]));
    }
    states = [...best.values()];
  });
  const { cost, moves } = cheapest(states);
  return { cost: cost.join("/"), moves };
}

function check({ instance, moves, augmentation }) {
  const classes = fleet(instance, exact(augmentation));
  const apply = ({ weight, from, to }) => {
    const at = classes.get(weight) ?? [];
    return at.includes(from) && at.splice(at.indexOf(from), 1, to);
  };
  const served = (point, t) =>
    moves.filter(({ time }) => time === t + 1).every(apply) &&
    [...classes.values()].some((at) => at.includes(point));
  const timely = moves.every(({ time }) => 1 <= time && time <= instance.requests.length);
  return { feasible: timely && instance.requests.every(served), cost: total(moves).join("/") };
}

function discretize({ instance, masses, scale, gap, highest_level = floor(exact(scale)) }) {
  const starts = instance.servers
    .filter(({ start }) => start !== undefined)
    .map(({ weight, start }) => ({ time: 0, weight, point: start, mass: "1" }));
  const stays = [];
  for (const level of range(highest_level).map((h) => exact(h + 1))) {
    const up = new Map();
    for (const { time, weight, point, mass } of [...starts, ...masses]) {
      const [key, scaled] = [`${weight} ${point}`, times(exact(scale), exact(mass))];
      if (!up.has(key) && !less(scaled, level)) {
        up.set(key, { weight, point, begin: time, end: instance.requests.length + 1 });
        stays.push(up.get(key));
      } else if (up.has(key) && !less(minus(level, exact(gap)), scaled)) {
        up.get(key).end = time;
        up.delete(key);
      }
    }
  }
  return { stays };
}

function cover({ instance, stays }) {
  const priced = (chosen) => ({ chosen, cost: total(chosen.filter(({ begin }) => begin > 0)) });
  const onPoint = (point) => {
    const requested = instance.requests.flatMap((v, t) => (v === point ? t + 1 : []));
    const best = [[]]; // The cheapest cover of the point's first i requests.
    for (const time of requested) {
      const offers = stays.filter((s) => s.point === point && s.begin <= time && time < s.end);
      const covers = offers.map((s) => [...best[requested.filter((t) => t < s.begin).length], s]);
      best.push(cheapest(covers.map(priced)).chosen);
    }
    return best.at(-1);
  };
  const { chosen, cost } = priced([...new Set(instance.requests)].flatMap(onPoint));
  return { stays: chosen, cost: cost.join("/") };
}

function rounding(message) {
  const { stays } = cover({ ...message, ...discretize(message) });
  const factor = times(exact(message.scale), minus(exact(1), exact(message.gap)).reverse());
  return assign(message.instance, stays, factor);
}

function assign(instance, stays, factor) {
  const classes = fleet(instance, factor);
  const moves = stays.toSorted((a, b) => a.begin - b.begin).flatMap(({ weight, point, begin }) => {
    const busy = stays.filter((s) => s.weight === weight && s.begin <= begin && begin < s.end);
    return bring(classes.get(weight), new Set(busy.map((s) => s.point)), begin, weight, point);
  });
  return { moves, cost: total(moves).join("/") };
}

// Belady's rule on each class's copies. A request needs the first ⌊C·x⌋ of its point.
function sharp({ instance, masses, copies }) {
  const [stays, end] = [[], instance.requests.length + 1];
  for (const [weight, at] of fleet(instance)) {
    const need = (point, time) => {
      const last = masses.findLast((m) => m.weight === weight && m.point === point && m.time <= time);
      return floor(times(exact(copies), exact(last?.mass ?? Number(at.includes(point)))));
    };
    const needs = instance.requests.map((point, t) => need(point, t + 1));
    const held = [];
    const load = (point, level, begin) => {
      if (held.some((copy) => copy.stay.point === point && copy.level === level)) return;
      if (held.length === copies * at.length) {
        const isDue = (copy) => (v, t) => t + 1 >= begin && v === copy.stay.point && copy.level < needs[t];
        const due = held.map((copy) => instance.requests.findIndex(isDue(copy)) + 1 || end);
        held.splice(due.indexOf(Math.max(...due)), 1)[0].stay.end = begin;
      }
      stays.push({ weight, point, begin, end });
      held.push({ level, stay: stays.at(-1) });
    };
    for (const v of at.filter((v) => v !== null)) range(copies).forEach((h) => load(v, h, 0));
    instance.requests.forEach((v, t) => range(needs[t]).forEach((h) => load(v, h, t + 1)));
  }
  return assign(instance, cover({ instance, stays }).stays, exact(copies));
}

function gap({ limit, classes, ratio, base, points }) {
  const subsets = (set, size) =>
    size ? set.flatMap((v, i) => subsets(set.slice(i + 1), size - 1).map((s) => [v, ...s])) : [[]];
  const requests = [];
  const generate = (depth, set) => {
    for (let turn = 0; turn < base && requests.length < limit; turn++) {
      if (depth === classes - 1) requests.push(...set);
      else for (const subset of subsets(set, set.length / ratio)) generate(depth + 1, subset);
    }
  };
  generate(0, range(points).map((i) => i + 1));
  const servers = range(classes).map((r) => ({
    weight: base ** (classes - 1 - r),
    count: points / ratio ** r / classes,
  }));
  return { instance: { servers, requests: requests.slice(0, limit) } };
}

function vertexCover({ limit, edges, cover, weight }) {
  const repeated = (list) => range(weight).flatMap(() => list);
  const requests = repeated(edges.flatMap(repeated)).slice(0, limit);
  return { instance: { servers: [{ weight, count: cover }, { weight: 1 }], requests } };
}

// The flow, and for each class K caches of K points, of which the servers follow one.
class Online {
  constructor({ instance, seed }) {
    const ell = fleet(instance).size;
    [this.delta, this.cost] = [1 / (2 * ell), 0];
    this.classes = [...fleet(instance, exact(2 * ell))].map(([weight, at]) => {
      const own = new Set(at.filter((v) => v !== null)); // A number is a dummy point.
      const points = [...own, ...range(at.length - own.size)];
      const [x, caches] = [points.map((v) => [v, this.delta]), points.map(() => new Set(points))];
      const followed = caches[seed % caches.length];
      return { weight, w: float(exact(weight)), at, x: new Map(x), caches, followed };
    });
  }

  serve({ time, request }) {
    const free = this.classes.find(({ w }) => w === 0);
    const serving = free ?? this.flow(request);
    if (!free) this.load(serving, request);
    const { at, followed, weight } = serving;
    const moves = bring(at, free ? new Set() : followed, time, weight, request);
    return { moves, fractional_cost: this.cost };
  }

  // Move mass to the point, event by event, until a class has δ there; give that class.
  flow(point) {
    const top = 1 + this.delta; // On each other point, top − x grows by a common factor.
    const others = (x) => [...x].filter(([v]) => v !== point);
    const nextEvent = ({ w, x }) => {
      const rest = others(x).map(([, mass]) => top - mass);
      const toFill = 1 + (this.delta - (x.get(point) ?? 0)) / sum(rest);
      return w * rest.length * Math.log(Math.min(toFill, top / Math.max(...rest)));
    };
    for (;;) {
      const full = this.classes.findLast(({ x }) => x.get(point) > this.delta - 1e-13);
      if (full) return full;
      const wait = Math.min(...this.classes.map(nextEvent));
      for (const { w, x } of this.classes) {
        const growth = Math.expm1(wait / (w * others(x).length));
        for (const [v, mass] of others(x)) {
          const moved = (top - mass) * growth;
          x.set(v, mass - moved).set(point, (x.get(point) ?? 0) + moved);
          this.cost += (w * moved) / this.delta;
          if (x.get(v) < 1e-13) x.delete(v);
        }
      }
    }
  }

  // Put the point into all caches. No v may be missing from more than 2(1 − x/δ) of them.
  load({ x, caches }, point) {
    const without = (v) => caches.filter((cache) => !cache.has(v));
    const room = (v) => 2 * (1 - (x.get(v) ?? 0) / this.delta) - without(v).length / caches.length;
    const swap = (cache, out, into) => cache.delete(out) && cache.add(into);
    for (let lacking; (lacking = without(point)).length; ) {
      const held = [...new Set(caches.flatMap((cache) => [...cache]))].filter((v) => v !== point);
      const v = held.reduce((a, b) => (room(b) > room(a) ? b : a));
      const a = [...lacking, ...caches].find((cache) => cache.has(v));
      const b = a.has(point) ? lacking[0] : a;
      const u = a === b ? v : [...b].find((u) => !a.has(u));
      swap(a, v, u);
      swap(b, u, point);
    }
  }
}

let run;
function online(message) {
  if (!message.instance) return run.serve(message);
  run = new Online(message);
  return {};
}

const constructions = { gap, "vertex-cover": vertexCover };
const tasks = { optimum, check, discretize, cover, rounding, sharp, online, ...constructions };

require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const message = JSON.parse(line);
  if (message.version !== 1 || !tasks[message.task]) {
    console.error(`this program does not know that version of the task ${message.task}`);
    process.exit(1);
  }
  console.log(JSON.stringify({ id: message.id, ...tasks[message.task](message) }));
});
