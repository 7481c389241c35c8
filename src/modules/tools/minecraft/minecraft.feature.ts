import { z } from 'zod';
import { defineFeature, setting, type SettingsOf } from '../../../platform/index.js';

const HOST = z.union([z.literal(''), z.hostname(), z.ipv6()]);

export const minecraftFeature = defineFeature({
  id: 'minecraft',
  title: 'Minecraft',
  description: "Shows who is on the community's Minecraft server, and keeps a bulletin of it.",
  tier: 'pro',
  settings: {
    enabled: setting.enabled(),
    host: setting.formatted(
      '',
      z
        .string('must be text')
        .trim()
        .toLowerCase()
        .max(253, 'must have at most 253 characters')
        .refine(
          (host) => HOST.safeParse(host).success,
          'must be a name such as play.example.com, or an IP address, without a port',
        ),
      { title: 'Server address', description: 'The name or IP address of a Java Edition server.' },
    ),
    port: setting.integer(0, {
      min: 0,
      max: 65_535,
      title: 'Port',
      description: "0 finds it as the game does: by the name's SRV record, or else 25565.",
    }),
    bulletin_channel_id: setting.channel({
      title: 'Bulletin channel',
      description:
        "Where the server's status is kept up to date. Without one, there is no bulletin.",
    }),
    bulletin_interval_seconds: setting.integer(30, {
      min: 30,
      max: 86_400,
      title: 'Bulletin interval',
      description: 'The seconds between two checks of the server.',
    }),
    bulletin_mode: setting.choice('edit', ['edit', 'repost'], {
      title: 'Bulletin mode',
      description: 'Edit one message in place, or post a new one and delete the last.',
    }),
    status_embed: setting.embed({
      title: 'Status embed',
      description: 'Your own wording and look for the bulletin and /minecraft status.',
    }),
  },
  commandGroups: { minecraft: "See this community's Minecraft server" },
});

export type MinecraftSettings = SettingsOf<typeof minecraftFeature>;
