// Milner's scheduler in CCS. Each task starts with `a` and ends with `b`, and the tasks must start in turn.

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

/** `Scheduler`: a ring of cyclers, each of which passes a token on once its task has started. */
function ring(tasks: number): string {
  const cycler = (task: number) => {
    const pass = `'c${(task + 1) % tasks}`;
    return `C${task} = c${task}.a${task}.(b${task}.${pass}.C${task} + ${pass}.b${task}.C${task});\n`;
  };
  const cyclers = upTo(tasks).map((task) => `C${task}`);
  const tokens = upTo(tasks).map((task) => `c${task}`);
  return `${upTo(tasks).map(cycler).join("")}Scheduler = ('c0.0 | ${cyclers.join(" | ")}) \\ {${tokens}};\n`;
}

/** The ring and `Spec`, which says only that the tasks start in turn. The ends must be hidden. */
export function withOrderOfStarts(tasks: number): string {
  const starts = upTo(tasks).map((task) => `a${task}.`);
  return `${ring(tasks)}Spec = ${starts.join("")}Spec;\n`;
}

/** The ring and the whole `Spec`, with a definition for each next task and each set of running ones. */
export function withWholeSpecification(tasks: number): string {
  const definition = (next: number, running: number) => {
    const runs = (task: number) => (running & (1 << task)) !== 0;
    const ends = upTo(tasks).filter(runs);
    const summands = ends.map((task) => `b${task}.S${next}_${running ^ (1 << task)}`);
    if (!runs(next)) summands.push(`a${next}.S${(next + 1) % tasks}_${running | (1 << next)}`);
    return `S${next}_${running} = ${summands.join(" + ")};\n`;
  };
  const definitions = upTo(tasks).flatMap((next) =>
    upTo(1 << tasks).map((running) => definition(next, running)),
  );
  return `${ring(tasks)}${definitions.join("")}Spec = S0_0;\n`;
}
