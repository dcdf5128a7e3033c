import fc from "fast-check";
import { expect, it } from "vitest";
import { html } from "../../../../shared/recommender/report/html.js";

it("keeps any text as it is, without a character that could open a tag or close an attribute", () => {
  fc.assert(
    fc.property(fc.string(), (text) => {
      const markup = String(html`${text}`);
      expect(markup).not.toMatch(/[<>"']|&(?!#\d+;)/);
      expect(markup.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(text);
    }),
  );
});

it("nests templates and lists without escaping twice, and keeps a zero", () => {
  expect(String(html`<b>${[html`<i>${"&"}</i>`, ["<", 0], false, null, undefined]}</b>`)).toBe(
    "<b><i>&#38;</i>&#60;0</b>",
  );
});

it("escapes markup that has been turned into a string", () => {
  expect(String(html`${String(html`<br />`)}`)).toBe("&#60;br /&#62;");
});
