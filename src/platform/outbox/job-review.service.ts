import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import { Clock } from '../clock.js';
import { newestFirst, olderThan, type Slice } from '../database/slice.js';
import { notFound } from '../errors.js';
import type { SystemContext } from '../tenancy/context.js';
import { OutboxRow } from './outbox.entities.js';
import { defineJob, HandlesForSystem } from './job.js';

export interface QueueLoad {
  readonly name: string;
  readonly due: number;
  readonly running: number;
  readonly retrying: number;
  readonly scheduled: number;
  readonly parked: number;
  readonly failed: number;
  readonly oldestDueAt: Date | null;
}

export const pingWorkers = defineJob({
  name: 'doctor.ping',
  title: 'Answering the doctor',
  payload: z.object({}),
});

const noSuchJob = () => notFound('There is no such failed job.');

/** What the operator sees of the queues, and does about jobs that have used up their attempts. */
@Injectable()
export class JobReviewService {
  constructor(private readonly clock: Clock) {}

  queues({ db }: SystemContext): Promise<QueueLoad[]> {
    const isDue = sql`state in ('ready', 'queued')
      or (state in ('scheduled', 'retrying') and due_at <= ${this.clock.now()})`;
    return db.rows(sql<QueueLoad>`
      select queue as name,
        count(*) filter (where is_due)::integer as due,
        count(*) filter (where state = 'running')::integer as running,
        count(*) filter (where state = 'retrying' and not is_due)::integer as retrying,
        count(*) filter (where state = 'scheduled' and not is_due)::integer as scheduled,
        count(*) filter (where state = 'parked')::integer as parked,
        count(*) filter (where state = 'failed')::integer as failed,
        min(due_at) filter (where is_due) as oldest_due_at
      from (select *, ${isDue} as is_due from outbox) as job
      group by queue order by queue`);
  }

  /** That it ends is the answer. */
  @HandlesForSystem(pingWorkers)
  answerDoctor(): Promise<void> {
    return Promise.resolve();
  }

  failed({ db }: SystemContext, slice: Slice) {
    return db.em.find(OutboxRow, { state: 'failed', ...olderThan(slice) }, newestFirst(slice));
  }

  /** With all its attempts again. */
  async retry({ db }: SystemContext, id: string): Promise<void> {
    const again = { state: 'ready', attempts: 0, dueAt: this.clock.now() } as const;
    if ((await db.em.nativeUpdate(OutboxRow, { id, state: 'failed' }, again)) === 0)
      throw noSuchJob();
  }

  async discard({ db }: SystemContext, id: string): Promise<void> {
    if ((await db.em.nativeDelete(OutboxRow, { id, state: 'failed' })) === 0) throw noSuchJob();
  }
}
