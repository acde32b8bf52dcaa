/** Text that is already HTML. Only `html` and our own assets make it. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Whatever is interpolated stays text, in an element or a quoted attribute, unless it is `Markup`. */
export function html(literals: TemplateStringsArray, ...parts: Content[]): Markup {
  return new Markup(
    literals.map((literal, index) => literal.replace(/\n\s*/g, '\n') + write(parts[index])).join(''),
  );
}

/** JSON that cannot end its script element, or open a comment in it. */
export function scriptJson(value: unknown): Markup {
  return new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'));
}

function write(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false) return '';
  if (typeof content === 'object') return content.map(write).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
