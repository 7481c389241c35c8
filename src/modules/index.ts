import { DashboardLoginModule } from './admin/dashboard-login/index.js';
import { DiagnosisModule } from './admin/diagnosis/index.js';
import { PrivacyModule } from './admin/privacy/index.js';
import { SetupModule } from './admin/setup/index.js';
import { WebhooksModule } from './admin/webhooks/index.js';
import { AdsModule } from './ads/index.js';
import { EventNoticesModule } from './community/event-notices/index.js';
import { ModerationModule } from './community/moderation/index.js';
import { RolesModule } from './community/roles/index.js';
import { TextCommandsModule } from './community/text-commands/index.js';
import { TimeoutVotesModule } from './community/timeout-votes/index.js';
import { BrandingModule } from './core/branding/index.js';
import { GuildsModule } from './core/guilds/index.js';
import { LedgerModule } from './core/ledger/index.js';
import { LicensingModule } from './core/licensing/index.js';
import { VoltageBansModule } from './core/voltage-bans/index.js';
import { ClaimsModule } from './economy/claims/index.js';
import { DuelsModule } from './economy/duels/index.js';
import { PointsModule } from './economy/points/index.js';
import { RafflesModule } from './economy/raffles/index.js';
import { ReactionPointsModule } from './economy/reaction-points/index.js';
import { ResetsModule } from './economy/resets/index.js';
import { ShopModule } from './economy/shop/index.js';
import { VouchersModule } from './economy/vouchers/index.js';
import { ImportsModule } from './engagement/imports/index.js';
import { LevelingModule } from './engagement/leveling/index.js';
import { PublicLeaderboardModule } from './engagement/public-leaderboard/index.js';
import { ReportedActivityModule } from './engagement/reported-activity/index.js';
import { RewardsModule } from './engagement/rewards/index.js';
import { ServerTagModule } from './engagement/server-tag/index.js';
import { StatsModule } from './engagement/stats/index.js';
import { VoiceTimeModule } from './engagement/voice-time/index.js';
import { VoltageModule } from './engagement/voltage/index.js';
import { GamesModule } from './play/games/index.js';
import { MapBansModule } from './play/map-bans/index.js';
import { PicksAndPollsModule } from './play/picks-and-polls/index.js';
import { FormsModule } from './support/forms/index.js';
import { GoogleSheetsModule } from './support/google-sheets/index.js';
import { TicketsModule } from './support/tickets/index.js';
import { VoiceQueueModule } from './support/voice-queue/index.js';
import { AudioModule } from './tools/audio/index.js';
import { MinecraftModule } from './tools/minecraft/index.js';
import { MusicAndFilmModule } from './tools/music-and-film/index.js';
import { SteamModule } from './tools/steam/index.js';

/** Every feature. Each wires its own tables, routes, commands and jobs. */
export const FEATURE_MODULES = [
  // The core, which every other module may use.
  GuildsModule,
  LedgerModule,
  LicensingModule,
  BrandingModule,
  // The features.
  DashboardLoginModule,
  AdsModule,
  WebhooksModule,
  PrivacyModule,
  ReportedActivityModule,
  VoltageBansModule,
  VoltageModule,
  RewardsModule,
  PointsModule,
  LevelingModule,
  ImportsModule,
  ResetsModule,
  ClaimsModule,
  ReactionPointsModule,
  RafflesModule,
  DuelsModule,
  ShopModule,
  GamesModule,
  MapBansModule,
  PicksAndPollsModule,
  TimeoutVotesModule,
  TextCommandsModule,
  VouchersModule,
  PublicLeaderboardModule,
  ServerTagModule,
  VoiceTimeModule,
  StatsModule,
  EventNoticesModule,
  MusicAndFilmModule,
  SteamModule,
  MinecraftModule,
  ModerationModule,
  RolesModule,
  VoiceQueueModule,
  TicketsModule,
  FormsModule,
  GoogleSheetsModule,
  AudioModule,
  SetupModule,
  DiagnosisModule,
];
