// The only way to make markup. `Html` is exported as a type alone, so a string cannot be passed off as markup.

class Html {
  readonly #markup: string;
  constructor(markup: string) {
    this.#markup = markup;
  }
  toString(): string {
    return this.#markup;
  }
}

export type { Html };

/** `false`, `null` and `undefined` leave nothing, so that `${condition && html`…`}` works. */
export type Content = Html | string | number | false | null | undefined | Content[];

/** A template whose values all stay text, unless they came from such a template. Attributes must be in quotes. */
export function html(markup: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(markup.map((piece, i) => piece.replace(/\n\s+/g, "\n") + render(values[i])).join(""));
}

function render(content: Content): string {
  if (content instanceof Html) return content.toString();
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === null || content === undefined) return "";
  return String(content)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/\p{Cc}/gu, " ");
}
