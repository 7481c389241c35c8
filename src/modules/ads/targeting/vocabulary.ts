export const TOPICS = [
  'anime',
  'art',
  'business',
  'crypto',
  'education',
  'entertainment',
  'fitness',
  'food',
  'gaming',
  'music',
  'roleplay',
  'social',
  'sports',
  'technology',
  'travel',
  'vehicles',
] as const;
export type Topic = (typeof TOPICS)[number];

export const DEVICES = ['desktop', 'mobile', 'console'] as const;
export type Device = (typeof DEVICES)[number];

/** Who an ad is chosen for. It lasts for one request, and says nothing of gender or age. */
export interface Audience {
  readonly languages: readonly string[];
  readonly topics: readonly Topic[];
  readonly devices: readonly Device[];
}
