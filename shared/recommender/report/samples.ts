// Sample users' histories beside their lists.
import { counted, fixed } from "../../base/format.js";
import type { Sample } from "../model/precompute/samples.js";
import type { TrainSummary } from "../summary.js";
import { html, type Content, type Html } from "./html.js";
import { amount, card, columns, folded, itemName, name, section, table } from "./parts.js";

/** How many users are in plain view, and how many genres of an item. */
const SHOWN = { users: 2, genres: 3 };
/** Steps of this many degrees round the colour wheel keep any few hues well apart. */
const GOLDEN_ANGLE = 137.5;
const FIRST_HUE = 250;

type Entry = Sample["history" | "list"][number];

export function samples(summary: TrainSummary): Content {
  const cards = summary.samples.map((sample) => userCard(sample, summary));
  if (cards.length === 0) return null;
  const more = cards.slice(SHOWN.users);
  const about =
    summary.serves === "popular"
      ? "Users drawn by chance. Each is offered the most popular items that are new to them."
      : "Users drawn by chance, each with the top of the list made for them.";
  return section("What users are offered", about, [
    cards.slice(0, SHOWN.users),
    more.length > 0 && folded(counted(more.length, "more user"), more),
  ]);
}

function userCard({ user, ratings, history, list }: Sample, { data: { feedback }, samples }: TrainSummary): Html {
  const describe = describer(samples);
  const [heading, unit] = {
    stars: ["Their favourites", "Rated"],
    counts: ["Their most used", "Count"],
    clicks: ["From their history", "Count"],
  }[feedback];
  const predicts = list.some(({ rating }) => typeof rating === "number");
  const past = table(
    [
      [heading, "grow"],
      [unit, "number"],
    ],
    history.map((entry) => [describe(entry), amount(entry.rating)]),
  );
  const offered = table(
    [
      ["Recommended", "grow"],
      [predicts ? "Predicted" : "Score", "number"],
    ],
    list.map((entry) => [describe(entry), predicts ? fixed(entry.rating, 1) : Number(entry.score.toPrecision(3))]),
  );
  return card(
    ["User ", name(user), html` <small>${counted(ratings, feedback === "stars" ? "rating" : "item")}</small>`],
    null,
    columns([past, list.length > 0 ? offered : html`<p class="footnote">No item is left that is new to them.</p>`]),
  );
}

/** Each genre keeps its colour through all the samples, so that a list that fits its history looks it. */
function describer(samples: Sample[]): (entry: Entry) => Content {
  const shownGenres = ({ genres }: Entry) => genres.slice(0, SHOWN.genres);
  const genres = [...new Set(samples.flatMap(({ history, list }) => [...history, ...list]).flatMap(shownGenres))];
  const hue = (genre: string) => (FIRST_HUE + GOLDEN_ANGLE * genres.indexOf(genre)) % 360;
  const tag = (genre: string) => html` <span class="tag genre" style="--hue: ${hue(genre)}">${name(genre)}</span>`;
  return (entry) => [itemName(entry), shownGenres(entry).map(tag)];
}
