/**
 * Checks a history of transactions over lists for strict serializability. Every appended value is unique, so the final
 * lists show the order of the writes, and each read shows its place among them. That gives the dependencies between
 * transactions; with the order in real time added, they must have no cycle.
 *
 * A transaction is `{ start, end, outcome: 'committed' | 'failed' | 'unknown', steps }`, and a step is
 * `{ key, append: value }` or `{ key, read: values }`.
 */

/** A cycle, as its nodes, or undefined. */
function findCycle(edges: Set<number>[]) {
  const states = new Uint8Array(edges.length);
  for (let root = 0; root < edges.length; root++) {
    const path = states[root] === 0 ? [[root, edges[root].values()]] : [];
    while (path.length > 0) {
      const [node, successors] = path.at(-1);
      const { done, value: next } = successors.next();
      states[node] = done ? 2 : 1;
      if (done) path.pop();
      else if (states[next] === 1) return path.slice(path.findIndex(([one]) => one === next)).map(([one]) => one);
      else if (states[next] === 0) path.push([next, edges[next].values()]);
    }
  }
  return undefined;
}

/** Through a chain of nodes, one for each ending, so that the edges are not quadratic in number. */
function addRealTime(history, edges) {
  const events = history.flatMap(({ start, end, outcome }, id) => [
    { id, time: start },
    ...(outcome === 'committed' ? [{ id, time: end, isEnd: true }] : []),
  ]);
  let lastEnding: number | undefined;
  for (const { id, isEnd } of events.sort((left, right) => left.time - right.time)) {
    const node = isEnd ? edges.push(new Set()) - 1 : id;
    edges[lastEnding]?.add(node);
    if (!isEnd) continue;
    edges[id].add(node);
    lastEnding = node;
  }
}

export function anomaliesIn(history, finalLists: Map<number, number[]>) {
  const anomalies = [];
  const edges = history.map(() => new Set());
  const depend = (from, to) => from !== undefined && to !== undefined && from !== to && edges[from].add(to);
  const writers = new Map(
    history.flatMap(({ steps }, id) => steps.flatMap(({ append }) => (append ? [[append, id]] : []))),
  );
  const present = new Set([...finalLists.values()].flat());

  for (const [key, list] of finalLists) {
    for (const [at, value] of list.entries()) {
      if (list.indexOf(value) < at) anomalies.push(`list ${key} has ${value} twice`);
      if ((history[writers.get(value)]?.outcome ?? 'failed') === 'failed')
        anomalies.push(`list ${key} has ${value}, whose write failed`);
      depend(writers.get(list[at - 1]), writers.get(value));
    }
  }
  for (const [id, { outcome, steps }] of history.entries()) {
    const appended = steps.flatMap(({ append }) => append ?? []);
    const hasLanded = outcome === 'committed' || appended.some((value) => present.has(value));
    for (const value of hasLanded ? appended : [])
      if (!present.has(value)) anomalies.push(`the write of ${value} is lost`);
    for (const [at, { key, read }] of steps.entries()) {
      if (!read || !hasLanded) continue;
      const list = finalLists.get(key) ?? [];
      const own = steps.slice(0, at).flatMap((step) => (step.key === key && step.append) || []);
      const isPrefix = read.every((value, place) => list[place] === value);
      const endsInOwn =
        `${read.slice(read.length - own.length)}` === `${own}` &&
        read.filter((value) => appended.includes(value)).length === own.length;
      if (!isPrefix || !endsInOwn) anomalies.push(`list ${key} was read as [${read}], but is [${list}]`);
      depend(writers.get(read.at(-1)), id);
      depend(id, writers.get(list[read.length]));
    }
  }
  addRealTime(history, edges);
  const cycle = findCycle(edges)?.flatMap((node) => history[node] ?? []);
  return cycle ? [...anomalies, `these transactions have no serial order: ${JSON.stringify(cycle)}`] : anomalies;
}
