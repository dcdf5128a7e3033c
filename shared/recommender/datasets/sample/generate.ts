// Made-up ratings that behave like real ones, with a known answer: each user has a favourite genre and a second one.
import { range } from "../../../base/arrays.js";
import { mix, uniform } from "../../../base/hash.js";
import { GENRES, titleOf, type Genre } from "./titles.js";

export interface Film {
  id: string;
  title: string;
  genre: Genre;
  /** How likely it is to be watched, next to the others. */
  fame: number;
  /** The stars that it gains or loses with everyone. */
  bias: number;
}

export interface Viewer {
  id: string;
  favourite: Genre;
  second: Genre;
  ratings: { film: Film; stars: number; time: number }[];
}

export interface GeneratedSample {
  films: Film[];
  viewers: Viewer[];
}

const FILMS = 50 * GENRES.length;
const VIEWERS = 480;
/** How much likelier a film is to be watched, and the stars that it can expect, by how its genre suits the viewer. */
const TASTE = {
  favourite: { pull: 14, stars: 4.3 },
  second: { pull: 3, stars: 3.4 },
  other: { pull: 1, stars: 2.5 },
};
const YEAR = { start: Date.UTC(2025, 0, 1) / 1000, seconds: 365 * 24 * 3600 };

export function generateSample(seed = 11): GeneratedSample {
  const chance = chanceFrom(seed);
  const films = range(FILMS).map((n) => makeFilm(n, chance));
  return { films, viewers: range(VIEWERS).map((n) => makeViewer(n, films, chance)) };
}

type Chance = ReturnType<typeof chanceFrom>;

function chanceFrom(seed: number) {
  let draws = 0;
  const even = () => uniform(mix(seed, draws++));
  const normal = () => Math.sqrt(-2 * Math.log(even())) * Math.cos(2 * Math.PI * even());
  return { even, normal, below: (limit: number) => Math.floor(limit * even()) };
}

function makeFilm(n: number, chance: Chance): Film {
  const genre = GENRES[n % GENRES.length];
  const place = Math.floor(n / GENRES.length);
  // Fame falls off as in Zipf's law: a few hits, and a long tail.
  const fame = Math.exp(0.3 * chance.normal()) / (place + 3);
  return { id: String(n + 1), title: titleOf(genre, place), genre, fame, bias: 0.3 * chance.normal() };
}

function makeViewer(n: number, films: Film[], chance: Chance): Viewer {
  const first = chance.below(GENRES.length);
  const [favourite, second] = [first, first + 1 + chance.below(GENRES.length - 1)].map(
    (i) => GENRES[i % GENRES.length],
  );
  const taste = ({ genre }: Film) => TASTE[genre === favourite ? "favourite" : genre === second ? "second" : "other"];
  const generosity = 0.3 * chance.normal();
  const watched = 10 + Math.round(Math.min(60, 16 * Math.exp(0.5 * chance.normal())));
  // A weighted draw without replacement: each film waits for an exponential time, and the first to arrive are watched.
  const ratings = films
    .map((film) => ({ film, wait: -Math.log(chance.even()) / (film.fame * taste(film).pull) }))
    .sort((a, b) => a.wait - b.wait)
    .slice(0, watched)
    .map(({ film }) => {
      const opinion = taste(film).stars + film.bias + generosity + 0.5 * chance.normal();
      const stars = Math.min(5, Math.max(1, Math.round(opinion)));
      return { film, stars, time: YEAR.start + chance.below(YEAR.seconds) };
    });
  return { id: String(n + 1), favourite, second, ratings: ratings.sort((a, b) => a.time - b.time) };
}
