import {
  ButtonStyle,
  ComponentType as Type,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { ApiError, Malformed, readBody } from '../api-error.js';
import { pollBody } from '../poll.js';

export const MAX_FILE_BYTES = 10 * 1024 * 1024;

const upTo = (max: number) => z.string().min(1).max(max);
const webAddress = z
  .string()
  .max(2048)
  .regex(/^(https?|attachment):\/\/\S+$/);
const snowflake = z.string().regex(/^\d+$/);
export const customId = upTo(100);

const embed = z.strictObject({
  title: z.string().max(256).optional(),
  description: z.string().max(4096).optional(),
  url: webAddress.optional(),
  timestamp: z.iso.datetime({ offset: true }).optional(),
  color: z.int().min(0).max(0xffffff).optional(),
  footer: z.strictObject({ text: upTo(2048), icon_url: webAddress.optional() }).optional(),
  image: z.strictObject({ url: webAddress }).optional(),
  thumbnail: z.strictObject({ url: webAddress }).optional(),
  author: z
    .strictObject({ name: upTo(256), url: webAddress.optional(), icon_url: webAddress.optional() })
    .optional(),
  fields: z
    .array(z.strictObject({ name: upTo(256), value: upTo(1024), inline: z.boolean().optional() }))
    .max(25)
    .optional(),
});
export type Embed = z.infer<typeof embed>;

const emoji = z.object({ name: z.string().optional(), id: snowflake.optional() }).optional();

const button = z
  .strictObject({
    type: z.literal(Type.Button),
    style: z.enum(ButtonStyle),
    label: upTo(80).optional(),
    emoji,
    custom_id: customId.optional(),
    url: webAddress.max(512).optional(),
    sku_id: snowflake.optional(),
    disabled: z.boolean().optional(),
  })
  .refine(({ style, custom_id: id, url, sku_id: sku, label, emoji }) => {
    if (style === ButtonStyle.Premium) return sku && !id && !url && !label && !emoji;
    return (label ?? emoji) && !sku && (style === ButtonStyle.Link ? url && !id : id && !url);
  }, 'a button has the wrong fields for its style');

export const selectMenu = z
  .strictObject({
    type: z.literal([
      Type.StringSelect,
      Type.UserSelect,
      Type.RoleSelect,
      Type.MentionableSelect,
      Type.ChannelSelect,
    ]),
    custom_id: customId,
    placeholder: z.string().max(150).optional(),
    min_values: z.int().min(0).max(25).default(1),
    max_values: z.int().min(1).max(25).default(1),
    disabled: z.boolean().optional(),
    options: z
      .array(
        z.strictObject({
          label: upTo(100),
          value: upTo(100),
          description: upTo(100).optional(),
          emoji,
          default: z.boolean().optional(),
        }),
      )
      .min(1)
      .max(25)
      .optional(),
    channel_types: z.array(z.int()).optional(),
    default_values: z
      .array(z.strictObject({ id: snowflake, type: z.enum(['user', 'role', 'channel']) }))
      .optional(),
  })
  .refine(
    ({ type, options }) => (type === Type.StringSelect) === (options !== undefined),
    'only a string select has options',
  )
  .refine(
    ({ options, max_values: max }) => !options || max <= options.length,
    'max_values is above the number of options',
  )
  .refine(
    ({ options = [] }) => isDistinct(options.map(({ value }) => value)),
    'option values must be unique',
  )
  .refine(
    ({ default_values: picked = [], max_values: max }) => picked.length <= max,
    'too many default values',
  );

const actionRow = z.strictObject({
  type: z.literal(Type.ActionRow),
  components: z.union([z.array(button).min(1).max(5), z.array(selectMenu).length(1)]),
});
export type Control = z.infer<typeof button> | z.infer<typeof selectMenu>;

const mentions = z
  .strictObject({
    parse: z.array(z.enum(['users', 'roles', 'everyone'])).default([]),
    users: z.array(snowflake).max(100).default([]),
    roles: z.array(snowflake).max(100).default([]),
    replied_user: z.boolean().optional(),
  })
  .refine(
    ({ parse, users, roles }) =>
      !(parse.includes('users') && users.length > 0) &&
      !(parse.includes('roles') && roles.length > 0),
    'a kind of mention is both parsed and listed',
  );

const messageBody = z.strictObject({
  content: z.string().max(2000).optional(),
  embeds: z.array(embed).max(10).optional(),
  components: z.array(actionRow).max(5).optional(),
  attachments: z
    .array(z.looseObject({ id: z.coerce.string() }))
    .max(10)
    .optional(),
  allowed_mentions: mentions.optional(),
  flags: z.int().optional(),
  poll: pollBody.optional(),
  tts: z.boolean().optional(),
  nonce: z.union([z.int(), z.string().max(25)]).optional(),
  enforce_nonce: z.boolean().optional(),
});

export interface Upload {
  readonly name: string;
  readonly data: Buffer;
}

export type MessageBody = z.infer<typeof messageBody> & { readonly files: readonly Upload[] };

export function isDistinct(values: readonly unknown[]): boolean {
  return new Set(values).size === values.length;
}

export function textsOf({ author, title, description, fields = [], footer }: Embed): string[] {
  const texts = [
    author?.name,
    title,
    description,
    ...fields.flatMap(({ name, value }) => [name, value]),
    footer?.text,
  ];
  return texts.filter((text) => text !== undefined);
}

/** Holds a message to Discord's limits. An edit may leave everything out. */
export function readMessage(body: unknown, files: readonly Upload[], isEdit = false): MessageBody {
  const message = readBody(messageBody, body);
  const { content, embeds = [], components = [] } = message;

  if (embeds.flatMap(textsOf).join('').length > 6000)
    throw new Malformed('embeds: more than 6000 characters in all');
  if (embeds.some((one) => textsOf(one).join('') === '' && !one.image && !one.thumbnail))
    throw new Malformed('embeds: one is empty');
  const customIds = components.flatMap((row) =>
    row.components.flatMap((control) => control.custom_id ?? []),
  );
  if (!isDistinct(customIds)) throw new Malformed('components: a custom_id is used twice');
  if (files.length > 10) throw new Malformed('files: more than 10');
  if (files.some(({ data }) => data.length > MAX_FILE_BYTES))
    throw new ApiError(413, Code.RequestEntityTooLarge, 'Request entity too large');
  if (isEdit && message.poll) throw new Malformed('poll: cannot be edited');
  if (
    !isEdit &&
    !message.poll &&
    !content?.trim() &&
    embeds.length + components.length + files.length === 0
  ) {
    throw new Malformed('the message is empty', Code.CannotSendAnEmptyMessage);
  }
  return { ...message, files };
}

/** How long a repeated nonce returns the first message. */
export const NONCE_WINDOW_MS = 3 * 60_000;
