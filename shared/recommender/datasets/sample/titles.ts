// Made-up titles that give their genre away, so that anyone can tell whether a list fits a history.

/** Any of a genre's patterns takes any of its words in place of the `*`. */
const WORDS = {
  Space: {
    patterns: "Starship to *, The Moons of *, Orbiting *, Signal from *, Last Rocket to *, Comet over *, The * Nebula",
    words: "Vega, Altair, Cygnus, Lyra, Deneb, Rigel, Antares, Capella, Polaris",
  },
  Western: {
    patterns: "The Sheriff of *, Showdown at *, Stagecoach to *, Outlaws of *, The * Posse, Dust over *, * Saloon",
    words:
      "Dry Fork, Mule Creek, Tin Cup Pass, Cactus Flat, Copper Gulch, Coyote Mesa, Rust Ridge, Two Spurs, Sage Wells",
  },
  Mystery: {
    patterns: "The * Alibi, A Clue in the *, The * Riddle, The * Suspect, Poison in the *, The * Case, Theft at the *",
    words: "Boathouse, Vicarage, Clock Tower, Orangery, Night Ferry, Map Room, Old Mill, Observatory, Tea Rooms",
  },
  Romance: {
    patterns: "A Kiss in *, Letters from *, Two Hearts in *, Our * Summer, A Waltz in *, The * Wedding, Smitten in *",
    words: "Porto, Ghent, Lucca, Tallinn, Bergen, Cádiz, Annecy, Trieste, Kraków",
  },
  Pirates: {
    patterns: "Pirates of *, The Gold of *, Mutiny off *, Marooned on *, Cannons at *, The * Galleon, Set Sail for *",
    words:
      "Gull Rock, Parrot Cay, Cutlass Reef, Cape Squall, Rum Point, Driftwood Isle, Barnacle Bay, Kelp Key, Brine Cove",
  },
  Animals: {
    patterns: "The Littlest *, * Goes to School, The * Who Sang, A Very Brave *, *’s Big Day, Bedtime for *, My Pal *",
    words: "Otter, Hedgehog, Puffin, Badger, Dormouse, Wombat, Duckling, Tortoise, Llama",
  },
};

export type Genre = keyof typeof WORDS;
export const GENRES = Object.keys(WORDS) as Genre[];

/** Seven patterns and nine words have no common factor, so a genre's first 63 titles all differ. */
export function titleOf(genre: Genre, n: number): string {
  const nth = (list: string) => {
    const entries = list.split(", ");
    return entries[n % entries.length];
  };
  return nth(WORDS[genre].patterns).replace("*", nth(WORDS[genre].words));
}
