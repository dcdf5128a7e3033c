import { listPredictor } from "../dot-products.js";
import { NO_PROPOSALS, type Signal } from "./signal.js";

/** For stars: the rating that the user is expected to give, in standard deviations above the mean. */
export const predictedRating: Signal = {
  name: "predicted rating",
  features: { predictedRating: 0.3 },
  appliesTo: ({ rating }) => rating !== undefined,
  examine({ rating }, { ratingRows }) {
    if (!rating || !ratingRows) throw new Error("there is no rating model");
    const predict = listPredictor(rating, ratingRows, rating.items.factors);
    const { mean, deviation } = rating.scale;
    return (user) => ({
      proposals: NO_PROPOSALS,
      measure(items) {
        const ratings = predict(user, items);
        for (let i = 0; i < ratings.length; i++) ratings[i] = (ratings[i] - mean) / (deviation || 1);
        return [ratings];
      },
    });
  },
  reason: () => "You are likely to rate this highly",
};
