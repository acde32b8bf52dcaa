export type Next<Vertex> = (vertex: Vertex) => readonly Vertex[];

interface Visit<Vertex> {
  vertex: Vertex;
  targets: readonly Vertex[];
  order: number;
  lowest: number;
  cursor: number;
  isPending: boolean;
}

/**
 * Strongly connected components, each after all those that it leads to.
 * Tarjan's method with an explicit stack, because a chain may be as long as the backlog.
 */
export function components<Vertex>(vertices: Iterable<Vertex>, next: Next<Vertex>): Vertex[][] {
  const visits = new Map<Vertex, Visit<Vertex>>();
  const pending: Visit<Vertex>[] = [];
  const path: Visit<Vertex>[] = [];
  const result: Vertex[][] = [];
  const enter = (vertex: Vertex): void => {
    const visit = {
      vertex,
      targets: next(vertex),
      order: visits.size,
      lowest: visits.size,
      cursor: 0,
      isPending: true,
    };
    visits.set(vertex, visit);
    pending.push(visit);
    path.push(visit);
  };

  for (const root of vertices) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.cursor < visit.targets.length) {
        const target = visit.targets[visit.cursor++] as Vertex;
        const seen = visits.get(target);
        if (!seen) enter(target);
        else if (seen.isPending) visit.lowest = Math.min(visit.lowest, seen.order);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, visit.lowest);
      if (visit.lowest === visit.order) {
        const members = pending.splice(pending.lastIndexOf(visit));
        for (const member of members) member.isPending = false;
        result.push(members.map((member) => member.vertex));
      }
    }
  }
  return result;
}

/** A shortest way from `start` to a goal, at least one step long. It lists the start and the goal. */
export function shortestPath<Vertex>(
  start: Vertex,
  next: Next<Vertex>,
  isGoal: (vertex: Vertex) => boolean,
): Vertex[] | undefined {
  const cameFrom = new Map<Vertex, Vertex | undefined>([[start, undefined]]);
  for (const vertex of cameFrom.keys()) {
    for (const target of next(vertex)) {
      if (isGoal(target)) {
        const path = [target];
        for (let step: Vertex | undefined = vertex; step !== undefined; step = cameFrom.get(step))
          path.push(step);
        return path.reverse();
      }
      if (!cameFrom.has(target)) cameFrom.set(target, vertex);
    }
  }
  return undefined;
}
