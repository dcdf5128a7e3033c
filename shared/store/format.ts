import { InputError } from "../base/errors.js";

/** The version of everything that halfstep keeps in a store. Every pointer, manifest and summary carries it. */
export const FORMAT_VERSION = 1;

export interface Versioned {
  formatVersion: number;
}

export function checkFormat<T extends Versioned>(document: T, name: string): T {
  if (document.formatVersion === FORMAT_VERSION) return document;
  throw new InputError(
    `${name} has format version ${document.formatVersion}, and this halfstep reads version ${FORMAT_VERSION}: upgrade halfstep`,
  );
}
