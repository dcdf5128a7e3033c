import { expect, it } from "vitest";
import { table } from "../../../cli/print/text.js";

it("aligns columns by the room that text takes in a terminal", () => {
  const titles = ["千と千尋", "Ame\u0301lie", "Léon", "🎬"];
  const rows = titles.map((title) => [title, title]);
  expect(table(rows, "lr")).toEqual([
    "  千と千尋  千と千尋",
    "  Ame\u0301lie      Ame\u0301lie",
    "  Léon          Léon",
    "  🎬              🎬",
  ]);
});
