import { AdsModule } from './ads/index.js';
import { ActivityModule } from './activity/index.js';
import { AudioModule } from './audio/index.js';
import { BansModule } from './bans/index.js';
import { DashboardModule } from './dashboard/index.js';
import { ClaimsModule } from './claims/index.js';
import { DuelsModule } from './duels/index.js';
import { EconomyModule } from './economy/index.js';
import { RafflesModule } from './raffles/index.js';
import { ReactionPointsModule } from './reaction-points/index.js';
import { SheetsModule } from './sheets/index.js';
import { ShopModule } from './shop/index.js';
import { VouchersModule } from './vouchers/index.js';
import { DiagnoseModule } from './diagnose/index.js';
import { EnforcementModule } from './enforcement/index.js';
import { ScheduledEventsModule } from './scheduled-events/index.js';
import { FormsModule } from './forms/index.js';
import { EntertainmentModule } from './entertainment/index.js';
import { MinecraftModule } from './minecraft/index.js';
import { SteamModule } from './steam/index.js';
import { GamesModule } from './games/index.js';
import { PartyModule } from './party/index.js';
import { PrefixModule } from './prefix/index.js';
import { VetoesModule } from './vetoes/index.js';
import { VoteTimeoutsModule } from './vote-timeouts/index.js';
import { GuildsModule } from './guilds/index.js';
import { ImportsModule } from './imports/index.js';
import { LedgerModule } from './ledger/index.js';
import { BrandingModule, LicensingModule } from './licensing/index.js';
import { LevelingModule } from './leveling/index.js';
import { ModerationModule } from './moderation/index.js';
import { PointsModule } from './points/index.js';
import { PrivacyModule } from './privacy/index.js';
import { PublicBoardModule } from './public-board/index.js';
import { RewardsModule } from './rewards/index.js';
import { RolesModule } from './roles/index.js';
import { SetupModule } from './setup/index.js';
import { StatsModule } from './stats/index.js';
import { VoiceModule } from './voice/index.js';
import { TicketsModule } from './tickets/index.js';
import { VoiceQueueModule } from './voice-queue/index.js';
import { VoltageModule } from './voltage/index.js';
import { WebhooksModule } from './webhooks/index.js';

/** Every feature. Each wires its own tables, routes, commands and jobs. */
export const FEATURE_MODULES = [
  // The core, which every other module may use.
  GuildsModule,
  LedgerModule,
  LicensingModule,
  BrandingModule,
  // The features.
  DashboardModule,
  AdsModule,
  WebhooksModule,
  PrivacyModule,
  ActivityModule,
  BansModule,
  VoltageModule,
  RewardsModule,
  PointsModule,
  LevelingModule,
  ImportsModule,
  EconomyModule,
  ClaimsModule,
  ReactionPointsModule,
  RafflesModule,
  DuelsModule,
  ShopModule,
  GamesModule,
  VetoesModule,
  PartyModule,
  VoteTimeoutsModule,
  PrefixModule,
  VouchersModule,
  PublicBoardModule,
  EnforcementModule,
  VoiceModule,
  StatsModule,
  ScheduledEventsModule,
  EntertainmentModule,
  SteamModule,
  MinecraftModule,
  ModerationModule,
  RolesModule,
  VoiceQueueModule,
  TicketsModule,
  FormsModule,
  SheetsModule,
  AudioModule,
  SetupModule,
  DiagnoseModule,
];
