import { z } from 'zod';
import { PRESETS } from '../leveling/index.js';

export interface ImportOptions {
  /** `levels` gives each member the XP that their old level takes here. */
  readonly keep: 'xp' | 'levels';
  /** The old bot's curve, where the file does not tell. */
  readonly source_curve?: (typeof PRESETS)[number] | undefined;
  readonly skip_refused: boolean;
}

/** What reading a file found. It is stored as the API shows it. */
export const findings = z.object({
  format: z.string().meta({ examples: ['mee6'] }),
  rows: z.int().meta({ description: 'Members that can be imported.' }),
  changed: z.int().meta({ description: 'Members whose XP or balance differs from the file.' }),
  unchanged: z.int(),
  total_before: z
    .string()
    .meta({ description: 'What these members hold now: XP, or points as a decimal.' }),
  total_after: z.string(),
  level_changes: z
    .int()
    .nullable()
    .meta({ description: 'Members whose level would differ from the old one, if that is known.' }),
  matching_curve: z
    .enum(PRESETS)
    .nullable()
    .meta({ description: 'The curve under which every member keeps their level.' }),
  refused_count: z.int(),
  refused: z
    .array(z.object({ line: z.int(), cause: z.string() }))
    .meta({ description: 'The first 1,000.' }),
});

export type Findings = z.infer<typeof findings>;
