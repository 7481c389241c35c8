import { randomInt } from 'node:crypto';
import { BatcherService } from '../../gateway/batcher.service.js';
import { GatewayService } from '../../gateway/gateway.service.js';
import { VoltageService, voltageFeature } from '../../modules/engagement/voltage/index.js';
import { DAY, MINUTE, StandingsService } from '../../platform/index.js';
import type { MovableClock } from '../movable-clock.js';
import { until } from '../until.js';
import { AdTraffic } from './ad-traffic.js';
import type { Stage } from './stage.js';

const DAYS = 15;
export const HISTORY_MS = DAYS * DAY;

/** By weekday, from Sunday: how many times the members talk. */
const ROUNDS = [22, 11, 13, 14, 16, 24, 29];

/**
 * Plays the demo's last weeks through the real gateway, on a clock that starts in the past. So the
 * charts, the past cycles and the ledger agree with each other, as a real server's do.
 */
export class History {
  constructor(
    private readonly stage: Stage,
    private readonly clock: MovableClock,
  ) {}

  async play(): Promise<void> {
    const { stage, clock } = this;
    if (!(await stage.app.get(StandingsService).of(stage.ctx)).runs(voltageFeature)) return;
    await stage.api('PATCH', 'settings/leveling', { enabled: true, announce: false });
    const ads = await AdTraffic.open(stage);
    const start = clock.millis();

    for (let day = 0; day < DAYS; day += 1) {
      await ads.playDay(day);
      this.chat(day);
      if (day === DAYS - 2) await this.talk(day);
      await this.passTo(start + (day + 1) * DAY - (day === DAYS - 1 ? 130 * MINUTE : 0));
    }
    await ads.playDay(DAYS);
    this.chat(DAYS);
    await this.talk(DAYS);
    await ads.finish();
    await stage.api('PATCH', 'settings/leveling', { announce: true });
  }

  private chat(day: number): void {
    const { demo } = this.stage;
    const { people } = demo;
    const rounds = (ROUNDS[this.clock.now().getUTCDay()] ?? 0) + day;
    // Each week has other regulars.
    const lively = [...people.slice(day / 7), ...people.slice(0, day / 7)];
    for (let round = 0; round < rounds; round += 1) {
      for (const [index, person] of lively.entries()) {
        if (randomInt(index + 3) < 2) demo.chat(person);
        else if (demo.lastMessage && randomInt(4) === 0) person.reacts(demo.lastMessage);
      }
      this.clock.advance(MINUTE + 1000);
    }
  }

  private async talk(day: number): Promise<void> {
    const { people, lounge } = this.stage.demo;
    const talkers = people.filter((_, index) => index < 2 || index % 3 === day % 3);
    for (const person of talkers) person.joinsVoice(lounge);
    await this.committed();
    this.clock.advance((25 + randomInt(50)) * MINUTE);
    for (const person of talkers) person.leavesVoice();
    await this.committed();
  }

  /** A cycle that ends on the way is closed at its own time. */
  private async passTo(millis: number): Promise<void> {
    const cycleOf = async () =>
      (await this.stage.app.get(VoltageService).status(this.stage.ctx)).cycle;
    const { number, endsAt } = await cycleOf();
    if (endsAt.getTime() <= millis) {
      await this.committed();
      this.clock.advanceTo(endsAt);
      await until(async () => (await cycleOf()).number > number);
    }
    this.clock.advanceTo(new Date(millis));
  }

  private committed(): Promise<void> {
    const { app, demo } = this.stage;
    const { sessions } = demo.guild.discord.gateway;
    return until(
      () =>
        app.get(BatcherService).waiting === 0 &&
        app
          .get(GatewayService)
          .shards.every(
            ({ session }) =>
              session?.committed === sessions.get(session?.sessionId ?? '')?.sequence,
          ),
    );
  }
}
