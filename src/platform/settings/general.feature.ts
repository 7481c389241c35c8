import { z } from 'zod';
import { defineFeature } from '../features/feature.js';
import { setting } from './setting.js';

function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return /^[a-z]/i.test(name);
  } catch {
    return false;
  }
}

const timeZone = z
  .string()
  .max(64)
  .refine(isTimeZone, 'must be an IANA time zone, such as Europe/Berlin');
const colour = z.string().regex(/^#[0-9a-f]{6}$/i, 'must be a hex colour, such as #f5b700');

const EMOJI = /^(\p{RGI_Emoji}|<a?:\w{2,32}:\d{1,20}>|)$/v;
const emoji = z
  .string()
  .max(64)
  .refine(
    (value) => EMOJI.test(value),
    'must be one emoji, such as 🪙 or <:coin:1180000000000000001>',
  );

export const generalFeature = defineFeature({
  id: 'general',
  title: 'General',
  description: 'Staff roles, the time zone and how messages look.',
  tier: 'none',
  settings: {
    admin_role_ids: setting.roles({
      title: 'Admin roles',
      description: 'May use every admin command, as may anyone with Manage Server.',
      needs: 'every_scope',
    }),
    moderator_role_ids: setting.roles({
      title: 'Moderator roles',
      description: 'May use the moderation tools, but not change settings.',
      needs: 'every_scope',
    }),
    time_zone: setting.formatted('UTC', timeZone, {
      title: 'Time zone',
      description: 'The IANA zone in which days and weeks begin.',
    }),
    embed_color: setting.formatted('#f5b700', colour, {
      title: 'Embed colour',
      description: "The colour of the bot's messages.",
    }),
    embed_footer: setting.text('', {
      title: 'Embed footer',
      description: "A line under the bot's messages.",
      max: 100,
    }),
    currency_emoji: setting.formatted('', emoji, {
      title: 'Currency emoji',
      description: 'Shown beside a balance and the estimated pool.',
    }),
  },
});
