export const MAX_EXPANSIONS = 64;

/** Every spelling that `{a,b}` stands for, or undefined for too many. Braces without a comma are plain text. */
export function expandBraces(glob: string): string[] | undefined {
  const done: string[] = [];
  const pending = [glob];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const choices = expandOutermost(next);
    if (choices) pending.push(...choices);
    else done.push(next);
    if (done.length + pending.length > MAX_EXPANSIONS) return undefined;
  }
  return done;
}

function expandOutermost(glob: string): string[] | undefined {
  for (let open = glob.indexOf('{'); open >= 0; open = glob.indexOf('{', open + 1)) {
    const ends = choiceEnds(glob, open);
    if (ends.length < 2) continue;
    const [before, after] = [glob.slice(0, open), glob.slice(Math.max(...ends) + 1)];
    return ends.map((end, index) => before + glob.slice((ends[index - 1] ?? open) + 1, end) + after);
  }
  return undefined;
}

/** Where this brace's own commas are and where it closes; nothing if it never does. */
function choiceEnds(glob: string, open: number): number[] {
  const commas: number[] = [];
  for (let at = open + 1, depth = 0; at < glob.length; at++) {
    if (glob[at] === '{') depth++;
    else if (glob[at] === ',' && depth === 0) commas.push(at);
    else if (glob[at] === '}' && depth-- === 0) return [...commas, at];
  }
  return [];
}
