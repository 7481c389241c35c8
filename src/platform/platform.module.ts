import { Global } from '@nestjs/common';
import { AuditController } from './audit/audit.controller.js';
import { AuditEntry } from './audit/audit.entity.js';
import { AuditTrail } from './audit/audit-trail.js';
import { Authenticator } from './auth/authenticator.js';
import { SecretBox } from './auth/secrets.js';
import { Signals } from './database/signals.js';
import { DiscordApplication } from './discord/application.js';
import { DiscordCdn } from './discord/discord-cdn.js';
import { DiscordRest } from './discord/discord-rest.js';
import { CommandTable } from './discord/interactions/command-table.js';
import { Dispatcher } from './discord/interactions/dispatcher.js';
import { InteractionReceipt } from './discord/interactions/receipt.entity.js';
import { LateReplies } from './discord/interactions/late-replies.js';
import { CommandRegistration } from './discord/interactions/registration.js';
import { InteractionRouter } from './discord/interactions/router.js';
import { TextCommands } from './discord/text-commands.js';
import { Confirmations } from './discord/kit/confirmations.js';
import { Drafts } from './discord/kit/drafts.js';
import { Draft, PlacedPanel } from './discord/kit/kit.entities.js';
import { Panels } from './discord/kit/panels.js';
import { Wizards } from './discord/kit/wizards.js';
import { Paginator } from './discord/kit/paginator.js';
import { ChannelDelivery } from './discord/messages/channel-delivery.js';
import { EarlierPostsService } from './discord/messages/earlier-posts.service.js';
import { Messenger } from './discord/messages/messenger.js';
import { StoredEvent } from './events/event.entity.js';
import { Events } from './events/events.js';
import { Catalog } from './features/catalog.js';
import { FeatureModule } from './features/feature.js';
import { Hooks } from './features/hooks.js';
import { AccessGuard } from './http/access.guard.js';
import { IdempotencyKey } from './http/idempotency.entity.js';
import { IdempotencyInterceptor } from './http/idempotency.interceptor.js';
import { Logins } from './http/logins.js';
import { ProblemFilter } from './http/problem.filter.js';
import { RateLimits } from './http/rate-limits.js';
import { RateWindow } from './http/rate-window.entity.js';
import { RateWindows } from './http/rate-windows.js';
import { Routes } from './http/routes.js';
import { ErrorChannel } from './observability/error-channel.js';
import { Faults } from './observability/faults.js';
import { HealthController } from './observability/health.controller.js';
import { Metrics } from './observability/metrics.js';
import { AddressGuard, HostResolver } from './outbound/address-guard.js';
import { Lookups } from './outbound/lookups.js';
import { Outbound } from './outbound/outbound.js';
import { JobReview } from './outbox/job-review.js';
import { JobsController } from './outbox/jobs.controller.js';
import { JobRunner } from './outbox/job-runner.js';
import { Outbox } from './outbox/outbox.js';
import { OutboxRow } from './outbox/outbox.entity.js';
import { QueueBackend } from './outbox/queue-backend.js';
import { Relay } from './outbox/relay.js';
import { platformTables } from './platform.data.js';
import { Problem } from './problems/problem.entity.js';
import { Problems } from './problems/problems.js';
import { Warnings } from './problems/warnings.service.js';
import { ProblemsController } from './problems/problems.controller.js';
import { Redis } from './redis/redis.js';
import { Retention } from './retention.js';
import { generalFeature } from './settings/general.feature.js';
import { SettingsController } from './settings/settings.controller.js';
import { ModuleSettings } from './settings/settings.entity.js';
import { Settings } from './settings/settings.service.js';
import { Scopes } from './tenancy/scopes.js';
import { Standings } from './tenancy/standings.js';
import { Breakers } from './discord/budget/breakers.service.js';
import { CallBudget } from './discord/budget/call-budget.service.js';
import { HoldsStore } from './discord/budget/holds.store.js';
import { GuildRest } from './discord/guild-rest.js';
import { Obstacles } from './discord/obstacles/obstacles.service.js';
import { PanelWatch } from './discord/kit/panel-watch.service.js';
import { ProblemReview } from './problems/problem-review.service.js';
import { CallHold, CallUsage, InvalidRequests } from './discord/budget/budget.entities.js';
import { RememberedRefusal } from './discord/obstacles/refusal.entity.js';
import { LoadMetrics } from './observability/load-metrics.service.js';
import { SecretRecord } from './config/secret-record.entity.js';
import { UsedLimit } from './privacy/used-limit.entity.js';
import { UsedLimits } from './privacy/used-limits.service.js';
import { NoticePagesService } from './http/notice-pages.service.js';
import { PoliciesService } from './policies/policies.service.js';

const providers = [
  AccessGuard,
  AddressGuard,
  AuditTrail,
  Authenticator,
  Breakers,
  CallBudget,
  Catalog,
  ChannelDelivery,
  EarlierPostsService,
  CommandRegistration,
  CommandTable,
  Confirmations,
  DiscordApplication,
  DiscordCdn,
  DiscordRest,
  Dispatcher,
  Drafts,
  ErrorChannel,
  Events,
  Faults,
  GuildRest,
  HoldsStore,
  Hooks,
  HostResolver,
  IdempotencyInterceptor,
  InteractionRouter,
  TextCommands,
  JobReview,
  JobRunner,
  LoadMetrics,
  Logins,
  LateReplies,
  Lookups,
  Messenger,
  Metrics,
  NoticePagesService,
  Obstacles,
  Outbound,
  Outbox,
  Paginator,
  Panels,
  PanelWatch,
  PoliciesService,
  ProblemFilter,
  ProblemReview,
  Problems,
  Warnings,
  QueueBackend,
  RateLimits,
  RateWindows,
  Redis,
  Relay,
  Retention,
  UsedLimits,
  Routes,
  Scopes,
  SecretBox,
  Settings,
  Signals,
  Standings,
  Wizards,
];

@Global()
@FeatureModule(generalFeature, {
  entities: [
    AuditEntry,
    CallHold,
    CallUsage,
    Draft,
    UsedLimit,
    IdempotencyKey,
    InteractionReceipt,
    InvalidRequests,
    ModuleSettings,
    OutboxRow,
    PlacedPanel,
    Problem,
    RateWindow,
    RememberedRefusal,
    SecretRecord,
    StoredEvent,
  ],
  data: platformTables,
  controllers: [
    HealthController,
    SettingsController,
    AuditController,
    ProblemsController,
    JobsController,
  ],
  providers,
  exports: providers,
})
export class PlatformModule {}
