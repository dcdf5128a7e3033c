// The data at a glance, and how it was split.
import { sum } from "../../base/arrays.js";
import { count, counted, fixed, percent } from "../../base/format.js";
import { ANY_EVENT } from "../prepare/feedback.js";
import { describeOtherRows, describeSpan } from "../prepare/profile.js";
import { PARTS, type SplitName } from "../prepare/split.js";
import type { TrainSummary } from "../summary.js";
import { html, type Content, type Html } from "./html.js";
import { along, amount, bar, card, columns, footnote, itemName, key, name, section, table } from "./parts.js";

const SPLIT_WORDS: Record<SplitName, string> = {
  "user-time": "each user’s latest ratings are held out",
  time: "the latest ratings of all are held out",
  mod10: "by the last digit of the timestamp",
  random: "ratings are held out by chance",
  none: "all ratings are used for training",
};

export function data(summary: TrainSummary): Html {
  const { ratings, users, items, span, topItems, topUsers } = summary.data;
  const outline = [
    `${counted(ratings, "rating")} from ${counted(users, "user")} on ${counted(items, "item")}`,
    span ? `from ${describeSpan(span)}` : "without timestamps",
    ...describeOtherRows(summary.data),
  ];
  const mean = (over: number) => `${fixed(ratings / over, 1)} ratings on average`;
  return section("The data", `${outline.join(", ")}.`, [
    columns([values(summary), split(summary)]),
    columns([
      card(
        "Most rated items",
        `An item has ${mean(items)}`,
        tally(topItems.map((top) => [itemName(top), top.ratings])),
      ),
      card(
        "Most active users",
        `A user has ${mean(users)}`,
        tally(
          topUsers.map((top) => [name(top.user), top.ratings]),
          "id",
        ),
      ),
    ]),
  ]);
}

function tally(rows: [label: Content, count: number][], labels = "name"): Html {
  const longest = Math.max(...rows.map(([, size]) => size));
  return table(
    [
      ["", labels],
      ["", "grow"],
      ["", "number"],
    ],
    rows.map(([label, size]) => [label, bar(size, longest), count(size)]),
  );
}

function values({ data: { feedback, meanRating, histogram }, like }: TrainSummary): Html {
  const liked = like === ANY_EVENT ? "any value above 0" : `${amount(like)} or more`;
  const rows = histogram.map(({ from, to, count }): [string, number] => [
    from === to ? amount(from) : `${amount(from)} to ${amount(to)}`,
    count,
  ]);
  return card(
    "Values",
    `Read as ${feedback}, with a mean of ${fixed(meanRating, 2)}; ${liked} counts as liked`,
    tally(rows, "number"),
  );
}

function split({ split, test }: TrainSummary): Html {
  const sizes = PARTS.map((part) => split[part]);
  const total = sum(sizes);
  const stripes = PARTS.map((part, i) => {
    const [x, width] = [sum(sizes.slice(0, i)) / total, sizes[i] / total].map(along);
    return html`<rect class="${part}" x="${x}" width="${width}" height="100%" />`;
  });
  const rows = PARTS.map((part, i) => [key(part, part), count(sizes[i]), percent(sizes[i] / total)]);
  const cold = `Cold: ${count(test.cold)} of the test ratings (${percent(test.cold / split.test)}).`;
  return card("The split", `${split.name}: ${SPLIT_WORDS[split.name]}`, [
    html`<svg class="stripes" aria-hidden="true">${stripes}</svg>`,
    table(
      [
        ["", "grow"],
        ["", "number"],
        ["", "number"],
      ],
      rows,
    ),
    split.test > 0 &&
      footnote([
        html`<b>${cold}</b>`,
        " A rating is cold when its user or its item was not in training. The test figures leave those out.",
      ]),
  ]);
}
