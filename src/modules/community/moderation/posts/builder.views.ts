import {
  arg,
  button,
  channelMention,
  channelSelect,
  defineComponent,
  type Message,
  modal,
  POSTABLE_CHANNELS,
  type Reply,
  row,
  select,
  type TextField,
} from '../../../../platform/index.js';
import {
  type Embed,
  EMBED_LIMITS as MAX,
  type embedParts,
  isBlank,
  MAX_FIELDS,
  toCard,
} from './embed.js';

const access = 'moderator';
const part = arg.oneOf('text', 'author', 'footer', 'images');
type Part = (typeof part.options)[number];
const draftId = arg.id;

export const openPart = defineComponent({ name: 'embed.part', access, args: { draftId, part } });
export const savePart = defineComponent({ name: 'embed.save', access, args: { draftId, part } });
export const openField = defineComponent({
  name: 'embed.field',
  access,
  args: { draftId, via: arg.oneOf('add', 'pick') },
});
export const saveField = defineComponent({
  name: 'embed.savefield',
  access,
  args: { draftId, index: arg.integer },
});
export const pickChannel = defineComponent({ name: 'embed.channel', access, args: { draftId } });
export const closeBuilder = defineComponent({
  name: 'embed.close',
  access,
  args: { draftId, how: arg.oneOf('send', 'discard') },
});

type PartField = TextField & { readonly key: keyof typeof embedParts };

const PARTS: Record<Part, { label: string; fields: readonly PartField[] }> = {
  text: {
    label: 'Text and colour',
    fields: [
      { key: 'title', label: 'Title', max: MAX.title },
      { key: 'description', label: 'Description', max: MAX.description, multiline: true },
      { key: 'color', label: 'Colour', description: 'Such as #f5b700', max: 7 },
      { key: 'url', label: 'Title link', max: MAX.url },
    ],
  },
  author: {
    label: 'Author',
    fields: [
      { key: 'author', label: 'Author', max: MAX.author },
      { key: 'author_icon_url', label: 'Icon address', max: MAX.url },
    ],
  },
  footer: {
    label: 'Footer',
    fields: [
      { key: 'footer', label: 'Footer', max: MAX.footer, multiline: true },
      { key: 'footer_icon_url', label: 'Icon address', max: MAX.url },
    ],
  },
  images: {
    label: 'Images',
    fields: [
      { key: 'image_url', label: 'Image address', max: MAX.url },
      { key: 'thumbnail_url', label: 'Thumbnail address', max: MAX.url },
    ],
  },
};

export interface Building {
  readonly draftId: string;
  readonly ownerId: string;
  readonly channelId: string;
  readonly embed: Embed;
}

/** A one-line input would drop a line break, so it shows as it was typed. */
function oneLine(value: string): string {
  return value.replaceAll('\n', '\\n');
}

export function partForm({ draftId, ownerId, embed }: Building, part: Part): Reply {
  const { label, fields } = PARTS[part];
  const inputs = fields.map((field): [string, TextField] => [
    field.key,
    {
      ...field,
      optional: true,
      value: field.multiline ? embed[field.key] : oneLine(embed[field.key]),
    },
  ]);
  return modal(savePart.id({ draftId, part }, { ownerId }), label, Object.fromEntries(inputs));
}

/** An index past the last field adds one. */
export function fieldForm({ draftId, ownerId, embed }: Building, index: number): Reply {
  const field = embed.fields[index];
  const optional = field !== undefined;
  return modal(
    saveField.id({ draftId, index }, { ownerId }),
    field ? 'Edit a field' : 'Add a field',
    {
      name: {
        label: 'Name',
        description: field && 'Empty the name and the value to remove this field',
        max: MAX.name,
        optional,
        value: field && oneLine(field.name),
      },
      value: { label: 'Value', max: MAX.value, multiline: true, optional, value: field?.value },
      inline: {
        label: 'Side by side',
        description: 'yes or no',
        max: 3,
        optional: true,
        value: field?.inline ? 'yes' : 'no',
      },
    },
  );
}

export function builder({ draftId, ownerId, channelId, embed }: Building): Message {
  const lock = { ownerId };
  const choices = embed.fields.map(({ name }, index) => ({
    label: `${index + 1}. ${name}`,
    value: String(index),
  }));
  const fieldMenu = select(openField.id({ draftId, via: 'pick' }, lock), choices, {
    placeholder: 'Edit or remove a field',
  });
  return {
    content: `A preview of the embed for ${channelMention(channelId)}.`,
    embeds: [
      isBlank(embed) ? { ...toCard(embed), description: '*Nothing here yet.*' } : toCard(embed),
    ],
    components: [
      row(
        ...part.options.map((name) =>
          button(openPart.id({ draftId, part: name }, lock), PARTS[name].label),
        ),
        button(openField.id({ draftId, via: 'add' }, lock), 'Add a field', {
          disabled: embed.fields.length >= MAX_FIELDS,
        }),
      ),
      ...(choices.length > 0 ? [row(fieldMenu)] : []),
      row(
        channelSelect(
          pickChannel.id({ draftId }, lock),
          { placeholder: 'Where to post it', selected: [channelId] },
          POSTABLE_CHANNELS,
        ),
      ),
      row(
        button(closeBuilder.id({ draftId, how: 'send' }, lock), 'Send', {
          style: 'success',
          disabled: isBlank(embed),
        }),
        button(closeBuilder.id({ draftId, how: 'discard' }, lock), 'Discard'),
      ),
    ],
  };
}
