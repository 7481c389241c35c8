import { expectedValue, type Offer } from '../campaigns/campaign.js';
import type { Audience } from './vocabulary.js';

const ANY = '*';
const DRAWS = 32;

/** Picks among items in proportion to their weights, in logarithmic time. */
class Wheel<Item> {
  readonly items: Item[] = [];
  private readonly upTo: number[] = [];

  get total(): number {
    return this.upTo.at(-1) ?? 0;
  }

  add(item: Item, weight: number): void {
    this.items.push(item);
    this.upTo.push(this.total + weight);
  }

  spin(random: () => number): Item | undefined {
    const mark = random() * this.total;
    let [low, high] = [0, this.items.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.upTo[middle] ?? 0) > mark) high = middle;
      else low = middle + 1;
    }
    return this.items[low];
  }
}

function keysOf(languages: readonly string[], topics: readonly string[]): string[] {
  return languages.flatMap((language) => topics.map((topic) => `${language} ${topic}`));
}

function orAny(targeted: readonly string[]): readonly string[] {
  return targeted.length > 0 ? targeted : [ANY];
}

function overlap(targeted: readonly string[], present: readonly string[]): number {
  return targeted.length === 0 ? 1 : targeted.filter((value) => present.includes(value)).length;
}

/** Draws one of the offers that fit an audience, each in proportion to its expected value. */
export class Auction {
  /** One for each pair of a language and a topic, so a draw never looks at what cannot fit. */
  private readonly wheels = new Map<string, Wheel<Offer>>();

  constructor(offers: Iterable<Offer>) {
    for (const offer of offers) {
      for (const key of keysOf(orAny(offer.languages), orAny(offer.topics))) {
        const wheel = this.wheels.get(key) ?? new Wheel<Offer>();
        wheel.add(offer, expectedValue(offer));
        this.wheels.set(key, wheel);
      }
    }
  }

  draw(
    { languages, topics, devices }: Audience,
    mayRun: (offer: Offer) => boolean,
    random = Math.random,
  ): Offer | undefined {
    const fitting = new Wheel<Wheel<Offer>>();
    for (const key of keysOf([ANY, ...languages], [ANY, ...topics])) {
      const wheel = this.wheels.get(key);
      if (wheel) fitting.add(wheel, wheel.total);
    }
    const isOpen = (offer: Offer) => overlap(offer.devices, devices) > 0 && mayRun(offer);

    for (let draw = 0; draw < DRAWS; draw += 1) {
      const offer = fitting.spin(random)?.spin(random);
      if (!offer) return undefined;
      // An offer that is on several of these wheels comes up that many times too often.
      const copies = overlap(offer.languages, languages) * overlap(offer.topics, topics);
      if (isOpen(offer) && random() * copies < 1) return offer;
    }

    // Nearly all of the weight is on offers that cannot run just now, so look at each one.
    const open = new Wheel<Offer>();
    for (const offer of new Set(fitting.items.flatMap(({ items }) => items.filter(isOpen)))) {
      open.add(offer, expectedValue(offer));
    }
    return open.spin(random);
  }
}
