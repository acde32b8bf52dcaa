import { unmarked } from './inline.ts';

const FILL_IN =
  /^\W{0,4}(?:todo|tbd|tba|tbc|fixme|wip|n\/a|x{3,}|placeholder|lorem ipsum)(?![\w/-]| (?:list|app|item)s?\b)|^\W{0,4}(?:na|none|nil|null|nothing|pending)\W{0,4}$|^(?:\.{2,}|…|[-_?]+)$/i;
const BRACKETED = /^(?:<[^<>]*>|\[[^[\]]*\]|\{\{?[^{}":]*\}\}?)$/;
const COMMAND_STAND_IN =
  /^(?:(?:your|the|some|insert|example|test)[ _-]){0,3}(?:commands?|cmd)(?:[ _-]?\d| ?(?:you ran|run|name))?$|[ _-](?:goes[ _-])?here$|^(?:\S+ ){0,2}<[a-z][\w -]{0,30}>(?: |$)|^\S+(?: run)? (?:\.{3}|…)$/i;
const RESULT_STAND_IN =
  /\b(?:TODO|TBD)\b(?! ?(?:app|list|item|:? ?0))|\b(?:X{1,3}|N{1,2})(?:\/[XYN]+)? (?:tests?|pass\w*)\b|[<[](?:describe|paste|insert|result|output|count|number|n\b)[^<>[\]]{0,60}[>\]]|\b(?:output|results?) (?:goes )?here\b/;

export function isPlaceholder(text: string): boolean {
  const bare = unmarked(text).trim();
  return FILL_IN.test(bare) || BRACKETED.test(bare);
}

export function isPlaceholderCommand(command: string): boolean {
  return command === '' || isPlaceholder(command) || COMMAND_STAND_IN.test(command);
}

export function isPlaceholderResult(remark: string): boolean {
  return RESULT_STAND_IN.test(remark) || /^\W{0,4}(?:n\/a|todo|tbd)\W{0,4}$|^(?:\.{3}|…)$/i.test(remark);
}
