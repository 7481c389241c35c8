import { LRUCache } from 'lru-cache';
import { stemmer } from 'stemmer';
import { DEVICE_WORDS, LANGUAGE_CODES, TOPIC_WORDS } from './lexicon.js';
import { type Audience, DEVICES, type Topic, TOPICS } from './vocabulary.js';

export interface ServerText {
  readonly name: string;
  readonly description: string;
  readonly roles: readonly string[];
}

const SURE = 2;
const HINT = 1;
const ENOUGH = 2;
/** Servers hand out roles for side interests, so a role says less than the description. */
const ROLE_WEIGHT = 0.5;
const MOST_TOPICS = 3;
/** Normalizing a long run of accents takes quadratic time. */
const LONGEST_TEXT = 4000;
const FILLERS = new Set(['of', 'and', 'the', 'a']);
/** Stemming would make these one with an everyday word: "anime" and "animal", say. */
const UNSTEMMED = new Set(
  `anime animator university universe universal business busy booking books stocks accounting
    marketing gaming engineer engine tutorial communism`.split(/\s+/),
);

const stems = new LRUCache<string, string>({ max: 20_000 });

function stemOf(word: string): string {
  let stem = stems.get(word);
  if (stem === undefined) {
    stem = UNSTEMMED.has(word) ? `${word}.` : stemmer(word);
    stems.set(word, stem);
  }
  return stem;
}

/** Decomposing also turns the styled letters that Discord names are fond of into plain ones. */
function stemsOf(text: string): string[] {
  const plain = text.slice(0, LONGEST_TEXT).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = plain.match(/[\p{L}\p{N}]{1,30}/gu) ?? [];
  return words.filter((word) => !FILLERS.has(word)).map(stemOf);
}

/** Each word, and each pair of neighbours. */
function termsOf(texts: readonly string[]): Set<string> {
  const terms = new Set<string>();
  for (const text of texts) {
    let previous: string | undefined;
    for (const stem of stemsOf(text)) {
      terms.add(stem);
      if (previous) terms.add(`${previous} ${stem}`);
      previous = stem;
    }
  }
  return terms;
}

function entriesOf(list: string): string[] {
  return list.split(/\s+/).map((entry) => stemsOf(entry).join(' '));
}

const TOPIC_CLUES = Map.groupBy(
  TOPICS.flatMap((topic) => [
    ...entriesOf(TOPIC_WORDS[topic].sure).map((term) => ({ term, topic, weight: SURE })),
    ...entriesOf(TOPIC_WORDS[topic].hints).map((term) => ({ term, topic, weight: HINT })),
  ]),
  ({ term }) => term,
);

const DEVICE_TERMS = DEVICES.map((device) => ({ device, terms: entriesOf(DEVICE_WORDS[device]) }));

/** A language's name in English and in itself. */
const LANGUAGE_BY_TERM = new Map(
  LANGUAGE_CODES.split(/\s+/).flatMap((code) =>
    ['en', code].map((locale) => {
      const name = new Intl.DisplayNames(locale, { type: 'language' }).of(code) ?? code;
      return [stemsOf(name).join(' '), code] as const;
    }),
  ),
);

function strongestTopics(evidence: readonly [terms: Set<string>, weight: number][]): Topic[] {
  const scores = new Map<Topic, number>();
  for (const [terms, share] of evidence) {
    for (const term of terms) {
      for (const { topic, weight } of TOPIC_CLUES.get(term) ?? []) {
        scores.set(topic, (scores.get(topic) ?? 0) + weight * share);
      }
    }
  }
  return [...scores]
    .filter(([, score]) => score >= ENOUGH)
    .sort(([, a], [, b]) => b - a)
    .slice(0, MOST_TOPICS)
    .map(([topic]) => topic);
}

export function topicsOf({ name, description, roles }: ServerText): Topic[] {
  return strongestTopics([
    [termsOf([name, description]), 1],
    [termsOf(roles), ROLE_WEIGHT],
  ]);
}

/** A server's language and topics, with what the member's own role names add. */
export function audienceOf(
  server: ServerText,
  language: string,
  memberRoles: readonly string[],
): Audience {
  const terms = termsOf(memberRoles);
  const spoken = [...terms].flatMap((term) => LANGUAGE_BY_TERM.get(term) ?? []);
  return {
    languages: [...new Set([language, ...spoken])],
    topics: [...new Set([...topicsOf(server), ...strongestTopics([[terms, 1]])])],
    devices: DEVICE_TERMS.filter((known) => known.terms.some((term) => terms.has(term))).map(
      ({ device }) => device,
    ),
  };
}
