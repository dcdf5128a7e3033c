import { predictor } from "../../als/scoring.js";
import { measureEach, type Signal } from "./signal.js";

/** For stars: the rating that the user is expected to give, in standard deviations above the mean. */
export const predictedRating: Signal = {
  name: "predicted rating",
  features: { predictedRating: 0.3 },
  appliesTo: ({ rating }) => rating !== undefined,
  examine({ rating }, { ratingRows }) {
    if (!rating || !ratingRows) throw new Error("there is no rating model");
    const predict = predictor(rating, ratingRows, rating.items.factors);
    const { mean, deviation } = rating.scale;
    return (user) => ({
      proposals: [],
      measure: (items) => [measureEach(items, (item) => (predict(user, item) - mean) / (deviation || 1))],
    });
  },
  reason: () => "You are likely to rate this highly",
};
