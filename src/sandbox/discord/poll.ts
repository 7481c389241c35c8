import { z } from 'zod';

const media = (max: number) => z.strictObject({ text: z.string().min(1).max(max) });

export const pollBody = z.strictObject({
  question: media(300),
  answers: z
    .array(z.strictObject({ poll_media: media(55) }))
    .min(1)
    .max(10),
  /** In hours. */
  duration: z.int().min(1).max(768).default(24),
  allow_multiselect: z.boolean().default(false),
  layout_type: z.literal(1).optional(),
});

/** Discord's own poll on a message. Its answers' ids count from 1. */
export class SimPoll {
  readonly question: string;
  readonly answers: { id: number; text: string; voterIds: Set<string> }[];
  readonly isMultiple: boolean;
  readonly expiry: Date;

  constructor(body: z.infer<typeof pollBody>, postedAt: string) {
    this.question = body.question.text;
    this.answers = body.answers.map(({ poll_media: { text } }, index) => ({
      id: index + 1,
      text,
      voterIds: new Set(),
    }));
    this.isMultiple = body.allow_multiselect;
    this.expiry = new Date(Date.parse(postedAt) + body.duration * 3_600_000);
  }

  /** Gives the vote, or takes it back. An ended poll takes none. */
  toggle(userId: string, answerId: number, now: Date): void {
    if (now >= this.expiry) return;
    for (const { id, voterIds } of this.answers) {
      if (id === answerId && !voterIds.has(userId)) voterIds.add(userId);
      else if (id === answerId || !this.isMultiple) voterIds.delete(userId);
    }
  }

  payload() {
    return {
      question: { text: this.question },
      answers: this.answers.map(({ id, text }) => ({ answer_id: id, poll_media: { text } })),
      expiry: this.expiry.toISOString(),
      allow_multiselect: this.isMultiple,
      layout_type: 1,
    };
  }
}
