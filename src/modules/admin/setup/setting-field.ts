import { z } from 'zod';
import {
  CHANNEL_KINDS,
  channelMention,
  channelSelect,
  embedTemplate,
  escapeText,
  type Feature,
  idsIn,
  invalidRequest,
  MAX_CHOICES,
  notFound,
  parseInput,
  roleMention,
  roleSelect,
  type Row,
  row,
  select,
  type TextField,
  truncate,
} from '../../../platform/index.js';

const described = z.object({
  title: z.string(),
  description: z.string(),
  'x-kind': z.string(),
  enum: z.array(z.string()).optional(),
  maxLength: z.int().optional(),
});

const PICKED_KINDS = ['switch', 'choice', 'role', 'roles', ...CHANNEL_KINDS.keys()];
const MAX_TYPED = 4000;

const EMBED_PARTS = {
  title: { label: 'Title', max: 256 },
  description: { label: 'Text above the list', max: 1000, multiline: true },
  color: { label: 'Colour', max: 7 },
  thumbnail_url: { label: 'Thumbnail address', max: 500 },
  footer: { label: 'Footer', max: 200 },
};

/** One setting as a form shows and reads it, known only from its schema. */
export class SettingField {
  readonly title: string;
  readonly description: string;
  readonly kind: string;
  private readonly schema: z.ZodType;
  private readonly facts: z.infer<typeof described>;

  constructor(
    readonly feature: Feature,
    readonly key: string,
  ) {
    const schema = Object.hasOwn(feature.settings.shape, key)
      ? feature.settings.shape[key]
      : undefined;
    if (!(schema instanceof z.ZodType)) throw notFound('That setting no longer exists.');
    this.schema = schema;
    this.facts = described.parse(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
    ({ title: this.title, description: this.description, 'x-kind': this.kind } = this.facts);
  }

  static allOf(feature: Feature): SettingField[] {
    return Object.keys(feature.settings.shape).map((key) => new SettingField(feature, key));
  }

  /** Set with a menu. The others are typed into a modal. */
  get isPicked(): boolean {
    return PICKED_KINDS.includes(this.kind);
  }

  show(value: unknown): string {
    if (this.kind === 'switch') return value ? 'On' : 'Off';
    if (this.kind === 'embed')
      return Object.values(embedTemplate.parse(value)).some(Boolean) ? 'Your own' : 'Standard';
    if (CHANNEL_KINDS.has(this.kind)) return listed(idsIn(value).map(channelMention));
    if (this.kind.startsWith('role')) return listed(idsIn(value).map(roleMention));
    return escapeText(truncate(this.typed(value), 80)) || 'None';
  }

  menu(customId: string, value: unknown): Row {
    const picking = {
      placeholder: this.title,
      selected: idsIn(value),
      min: 0,
      max: this.kind.endsWith('s') ? MAX_CHOICES : 1,
    };
    if (this.kind.startsWith('role')) return row(roleSelect(customId, picking));
    if (CHANNEL_KINDS.has(this.kind))
      return row(channelSelect(customId, picking, CHANNEL_KINDS.get(this.kind)));

    const choices = this.facts.enum ?? ['on', 'off'];
    const options = choices.map((choice) => ({ label: `${this.title}: ${choice}`, value: choice }));
    const selected = this.kind === 'switch' ? [value ? 'on' : 'off'] : idsIn(value);
    return row(select(customId, options, { placeholder: this.title, selected }));
  }

  readPicked(values: readonly string[]): unknown {
    if (this.kind === 'switch') return values[0] === 'on';
    return this.checked(this.kind.endsWith('s') ? values : (values[0] ?? null));
  }

  /** The modal fields that edit it, by name. */
  inputs(value: unknown): Record<string, TextField> {
    if (this.kind === 'embed') {
      const template: Record<string, string> = embedTemplate.parse(value);
      return Object.fromEntries(
        Object.entries(EMBED_PARTS).map(([name, part]) => [
          name,
          { ...part, optional: true, value: template[name] },
        ]),
      );
    }
    const text = this.typed(value);
    if (text.length > MAX_TYPED)
      throw invalidRequest(
        `${this.title}: is too long to edit in Discord. Change it through the API.`,
      );
    const max = Math.min(this.facts.maxLength ?? MAX_TYPED, MAX_TYPED);
    const multiline = this.kind === 'structured' || (this.facts.maxLength ?? 0) > 200;
    return {
      [this.key]: {
        label: this.title,
        description: this.description,
        max,
        multiline,
        optional: true,
        value: text,
      },
    };
  }

  /** A field that is left empty goes back to the default. */
  readTyped(fields: Readonly<Record<string, string>>): unknown {
    if (this.kind === 'embed') return this.checked(fields);
    const text = fields[this.key]?.trim() ?? '';
    if (text === '') return this.checked(undefined);
    if (this.kind === 'integer' || this.kind === 'number')
      return this.checked(Number(text.replace(/^(\d+),(\d\d?)$/, '$1.$2')));
    return this.checked(this.kind === 'structured' ? this.json(text) : text);
  }

  private typed(value: unknown): string {
    return typeof value === 'string' ? value : JSON.stringify(value);
  }

  private json(text: string): unknown {
    try {
      return JSON.parse(text);
    } catch {
      throw invalidRequest(`${this.title}: must be valid JSON`);
    }
  }

  private checked(value: unknown): unknown {
    return parseInput(this.schema, value, this.title);
  }
}

function listed(mentions: readonly string[]): string {
  const more = mentions.length > 5 ? ` and ${mentions.length - 5} more` : '';
  return mentions.slice(0, 5).join(' ') + more || 'None';
}
