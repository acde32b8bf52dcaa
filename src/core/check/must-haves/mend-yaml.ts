const ENTRY = /^(\s*(?:- +)?(?:[\w-]+: +)?)(\S.*?)\s*$/;
const BLOCK_SCALAR = /^[|>][-+\d]*(?:\s+#.*)?$/;
const DOUBLE_QUOTED = /^"(?:[^"\\]|\\.)*"(?::(?: .*)?|,|\s+#.*)?$/;
const SINGLE_QUOTED = /^'(?:[^']|'')*'(?::(?: .*)?|,|\s+#.*)?$/;
const MAX_LINE_LENGTH = 2000;

/** A backslash that YAML has no use for was meant as a backslash. */
function mendEscapes(text: string): string {
  return text.replace(/\\(?:u[\da-fA-F]{4}|.)/g, (found) =>
    /^\\(?:["\\nt]|u.{4})$/.test(found) ? found : `\\${found}`,
  );
}

function mendValue(value: string, isOfKey: boolean): string {
  const [opener = '', closer] = [value[0], value.at(-1)];
  if (DOUBLE_QUOTED.test(value)) return mendEscapes(value);
  if (SINGLE_QUOTED.test(value)) return value;
  if (opener === '"' || opener === "'") {
    // With no second quote, the text goes on in the next line.
    if (!value.includes(opener, 1)) return opener === '"' ? mendEscapes(value) : value;
    if (closer !== opener) return JSON.stringify(value);
    const inside = value.slice(1, -1);
    return JSON.stringify(opener === '"' ? inside.replace(/\\(["\\])/g, '$1') : inside);
  }
  if (opener === '[' || opener === '{') {
    const isText = /[\]}]/.test(value) && !/[\]}],?(?:\s+#.*)?$|,$/.test(value);
    return isText ? JSON.stringify(value) : value.replace(/"(?:[^"\\]|\\.)*"/g, mendEscapes);
  }
  return /^(?:[`@%]|\*(?!\w+$))/.test(value) || (isOfKey ? /:(?: |$)/ : /: .*: /).test(value)
    ? JSON.stringify(value)
    : value;
}

/** Quotes and escapes the values that YAML refuses and a reader cannot mistake. Every line keeps its number. */
export function mendYaml(text: string): string {
  let blockIndent: number | undefined;
  return text
    .split('\n')
    .map((written) => {
      const line = written.replace(/^\t+/, (tabs) => '  '.repeat(tabs.length));
      const indent = line.search(/\S/);
      if (indent < 0 || line.length > MAX_LINE_LENGTH || (blockIndent !== undefined && indent > blockIndent))
        return line;
      const [, lead = '', value = ''] = ENTRY.exec(line) ?? [];
      blockIndent = BLOCK_SCALAR.test(value) ? indent + (/^\s*- +\w/.test(lead) ? 2 : 0) : undefined;
      if (lead.trim() === '' || value.startsWith('#')) return line;
      return lead + mendValue(value, lead.includes(':'));
    })
    .join('\n');
}
