import { Skeleton } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { DiscordPreview, type Embed } from '../../../discord';
import { apiQuery, useApi, useGuildId, useSession } from '../../../kit';
import { listOf, recordOf, textOf } from './schema';

const WITH_REAL_FIGURES = ['leaderboard', 'announcement', 'rich'];

function colourOf(hex: unknown): number | undefined {
  return /^#[\da-f]{6}$/i.test(textOf(hex)) ? Number.parseInt(textOf(hex).slice(1), 16) : undefined;
}

/** The server's preview has the saved template in it. The draft takes that template's place. */
function withDraft(
  embed: Embed,
  saved: Record<string, unknown>,
  draft: Record<string, unknown>,
): Embed {
  const own = embed.description?.replace(textOf(saved.description), '').trim();
  const part = (key: string, usual: string | undefined) =>
    textOf(draft[key]) || (saved[key] ? `(The bot's own ${key})` : usual);
  const footer = part('footer', embed.footer?.text);
  return {
    ...embed,
    title: part('title', embed.title),
    description: [textOf(draft.description), own].filter(Boolean).join('\n\n'),
    color: colourOf(draft.color) ?? (saved.color ? undefined : embed.color),
    footer: footer ? { text: footer } : undefined,
    // The address goes to the browser only once the server has accepted it.
    thumbnail: draft.thumbnail_url === saved.thumbnail_url ? embed.thumbnail : undefined,
  };
}

export function TemplatePreview(props: { name: string; saved: unknown; draft: unknown }) {
  const which = props.name.replace(/_embed$/, '');
  const real = useQuery({
    ...apiQuery('getEmbedPreview', useGuildId(), which),
    enabled: WITH_REAL_FIGURES.includes(which),
  });
  if (real.isLoading) return <Skeleton h={240} />;
  const embed: Embed = real.data?.embeds[0] ?? {
    description: "*The bot's own text follows here.*",
  };
  return (
    <DiscordPreview
      message={{ embeds: [withDraft(embed, recordOf(props.saved), recordOf(props.draft))] }}
    />
  );
}

export function LookPreview({ values }: { values: Record<string, unknown> }) {
  const footer = textOf(values.embed_footer);
  const embed = {
    title: 'A message from the bot',
    description: 'This is how its colour and footer look.',
    color: colourOf(values.embed_color),
    footer: footer ? { text: footer } : undefined,
  };
  return <DiscordPreview message={{ embeds: [embed] }} />;
}

export function LevelUpPreviews({ announcements }: { announcements: unknown }) {
  const { user, cdn_url } = useSession();
  const guild = useApi('getGuild', useGuildId()).data;
  const samples = new Map(
    Object.entries({
      mention: `<@${user?.id ?? 0}>`,
      name: user?.name,
      username: user?.name,
      id: user?.id,
      joined: '<t:1740000000:D>',
      created: '<t:1600000000:D>',
      server: guild?.name,
      server_id: guild?.id,
      level: '5',
      xp: '1,150',
      rank: '3',
    }),
  );
  const fill = (text: unknown) =>
    textOf(text).replace(/\{(\w+)\}/g, (whole, name: string) => samples.get(name) ?? whole);
  const pictures = new Map([
    ['member', user?.avatar ? `avatars/${user.id}/${user.avatar}` : 'embed/avatars/0'],
    ['server', guild?.icon && `icons/${guild.id}/${guild.icon}`],
  ]);

  return listOf(announcements).map((entry, index) => {
    const { text, embed } = recordOf(entry);
    const { title, description, color, picture } = recordOf(embed);
    const path = pictures.get(textOf(picture));
    const thumbnail = path ? { url: `${cdn_url}/${path}.png` } : undefined;
    const embeds = embed
      ? [{ title: fill(title), description: fill(description), color: colourOf(color), thumbnail }]
      : [];
    return <DiscordPreview key={index} message={{ content: fill(text), embeds }} />;
  });
}
