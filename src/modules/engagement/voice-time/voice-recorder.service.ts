import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { On, QUARTER_HOUR, rowsOf, type SystemContext } from '../../../platform/index.js';
import {
  activityBatch,
  type GuildActivity,
  memberKeys,
  type VoiceSpan,
} from '../../core/guilds/index.js';
import { voiceTimeFeature } from './voice-time.feature.js';

function* quartersOf({ from, to }: VoiceSpan): Generator<{ startsAt: number; ms: number }> {
  for (let startsAt = from - (from % QUARTER_HOUR); startsAt < to; startsAt += QUARTER_HOUR) {
    yield { startsAt, ms: Math.min(to, startsAt + QUARTER_HOUR) - Math.max(from, startsAt) };
  }
}

@Injectable()
export class VoiceRecorderService {
  @On(activityBatch)
  async record({ db }: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const pieces = guilds.flatMap(({ guildId, standing, voice }) =>
      voice
        .filter(({ isAfk }) => !isAfk || standing.settings(voiceTimeFeature).count_afk)
        .flatMap((span) =>
          [...quartersOf(span)].map((quarter) => ({
            guildId,
            userId: span.userId,
            span,
            ...quarter,
          })),
        ),
    );
    if (pieces.length === 0) return;

    const rows = rowsOf('piece', pieces, {
      ...memberKeys,
      channel_id: ['bigint', ({ span }) => span.channelId],
      starts: ['bigint', ({ startsAt }) => startsAt],
      voice_ms: ['integer', ({ ms }) => ms],
      stream_ms: ['integer', ({ span, ms }) => (span.isStreaming ? ms : 0)],
    });
    await db.run(sql`
      insert into voice_time as known (guild_id, starts_at, channel_id, user_id, voice_ms, stream_ms)
      select guild_id, instant_of(starts), channel_id, user_id, sum(voice_ms), sum(stream_ms)
      from ${rows} group by 1, 2, 3, 4
      on conflict (guild_id, starts_at, channel_id, user_id) do update
      set voice_ms = known.voice_ms + excluded.voice_ms, stream_ms = known.stream_ms + excluded.stream_ms`);
  }
}
