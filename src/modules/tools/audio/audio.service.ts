import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  defineJob,
  downloadAttachment,
  FaultsService,
  type GuildContext,
  Handles,
  HOUR,
  id,
  inTransaction,
  invalidRequest,
  type JobRun,
  LateRepliesService,
  lateReply,
  Log,
  Loop,
  type MemberContext,
  type Message,
  MessengerService,
  MINUTE,
  OutboxService,
  Refusal,
  RetryLater,
  SECOND,
} from '../../../platform/index.js';
import { audioBusy, overLimit } from './audio.errors.js';
import {
  brokenView,
  missedView,
  progressView,
  refusalView,
  resultView,
} from './discord/audio.views.js';
import { LIMITS } from './limits.js';
import { perform } from './sound/run-task.js';
import { inScratchFolder, removeAbandonedFolders } from './sound/temp-folder.js';
import { Studio } from './sound/ffmpeg-session.js';
import { FORMATS, taskSchema } from './task.js';

const SHOW_PROGRESS_EVERY_MS = 2 * SECOND;
/** Time to upload the result before the reply can no longer be edited. */
const TO_DELIVER_MS = MINUTE;

const orderSchema = z.object({
  /** The subcommand, which names the result. */
  name: z.string(),
  task: taskSchema,
  files: z.array(z.object({ filename: z.string(), url: z.string(), size: z.number() })),
  format: z.enum(FORMATS).optional(),
});
export type Order = z.infer<typeof orderSchema>;

const payloadSchema = orderSchema.extend({ reply: lateReply, userId: id, channelId: id });
type Payload = z.infer<typeof payloadSchema>;

// A guild has one lane, so it has one job under way however many it has waiting.
const work = defineJob({
  name: 'audio.work',
  title: 'Working on audio',
  payload: payloadSchema,
  queue: { name: 'audio', concurrency: 2 },
  maxAttempts: 3,
});

/** Queues the work of an audio command, does it on a worker, and shows it in the command's reply. */
@Injectable()
export class AudioService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();
  private readonly tidying: Loop;

  constructor(
    private readonly outbox: OutboxService,
    private readonly replies: LateRepliesService,
    private readonly messenger: MessengerService,
    private readonly faults: FaultsService,
    private readonly config: Config,
    private readonly clock: Clock,
    log: Log,
  ) {
    // Each machine has its own temporary files, so this is no sweep, which only one worker runs.
    this.tidying = new Loop(LIMITS.workMs, removeAbandonedFolders, (error) =>
      log.warn({ err: error }, 'Could not look for abandoned audio files'),
    );
  }

  onApplicationBootstrap(): void {
    if (this.config.runs('worker')) this.tidying.start();
  }

  /** Work under way stops at once, and the next worker begins it again. */
  async onModuleDestroy(): Promise<void> {
    this.stopping.abort(new RetryLater(0));
    await this.tidying.stop();
  }

  /** Returns how many of the guild's jobs are ahead of it. */
  queue(ctx: MemberContext, order: Order): Promise<number> {
    for (const { size } of order.files) {
      if (size === 0) throw invalidRequest('file: is empty');
      if (size > LIMITS.inputBytes)
        throw overLimit(`A file may have ${LIMITS.inputBytes / 2 ** 20} MiB at most.`);
    }
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`audio:${tx.guildId}`);
      const ahead = await this.outbox.countWaiting(tx, work);
      if (ahead >= LIMITS.waitingInGuild)
        throw audioBusy(`This server has ${ahead} files waiting. Try again when some are done.`);
      const { userId, channelId } = ctx;
      await this.outbox.add(tx, work, {
        ...orderSchema.parse(order),
        reply: this.replies.keep(ctx),
        userId,
        channelId,
      });
      return ahead;
    });
  }

  @Handles(work)
  async run(ctx: GuildContext, payload: Payload, run: JobRun): Promise<void> {
    const { reply, name, userId, channelId } = payload;
    const leftMs = reply.editableUntil - TO_DELIVER_MS - this.clock.millis();
    if (leftMs > 0) {
      if (!(await this.replies.isShown(reply))) return;
      const outcome = await this.outcomeOf(ctx, payload, Math.min(leftMs, LIMITS.workMs));
      if (await this.replies.edit(ctx, reply, outcome)) return;
    }
    await inTransaction(ctx, async (tx) => {
      if (await this.outbox.finishNow(tx, run))
        await this.messenger.post(tx, channelId, missedView(name, userId), {
          what: 'A notice about an audio file',
          lapsesAfterMs: HOUR,
        });
    });
  }

  private async outcomeOf(ctx: GuildContext, payload: Payload, timeMs: number): Promise<Message> {
    const timeout = AbortSignal.timeout(timeMs);
    const signal = AbortSignal.any([this.stopping.signal, timeout]);
    try {
      const uploads = await Promise.all(
        payload.files.map((file) => downloadAttachment(file, 'file', LIMITS.inputBytes)),
      );
      const result = await inScratchFolder((folder) => {
        const studio = new Studio(folder, signal);
        return this.showingProgress(
          ctx,
          payload,
          studio,
          perform(studio, payload.task, uploads, payload.format),
        );
      });
      return resultView(payload, result);
    } catch (error) {
      this.stopping.signal.throwIfAborted();
      if (timeout.aborted)
        return refusalView(overLimit('It was not done in time. Try a shorter file.'));
      if (error instanceof Refusal) return refusalView(error);
      return brokenView(
        this.faults.report(error, `audio ${payload.name}`, { guildId: ctx.guildId }),
      );
    }
  }

  /** Ends only after its last edit, which must not overwrite the result. */
  private async showingProgress<T>(
    ctx: GuildContext,
    { name, reply }: Payload,
    studio: Studio,
    working: Promise<T>,
  ): Promise<T> {
    const over = new AbortController();
    const ended = working.then(
      () => over.abort(),
      () => over.abort(),
    );
    const pause = () =>
      sleep(SHOW_PROGRESS_EVERY_MS, true, { signal: over.signal }).catch(() => false);
    while (await pause())
      await this.replies
        .edit(ctx, reply, progressView(name, studio.progress))
        .catch(() => undefined);
    await ended;
    return working;
  }
}
