import { Global } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { AuditController } from './audit/audit.controller.js';
import { AuditEntry } from './audit/audit.entities.js';
import { AuditTrailService } from './audit/audit-trail.service.js';
import { AuthenticatorService } from './auth/authenticator.service.js';
import { SecretBoxService } from './auth/secret-box.service.js';
import { SignalsService } from './database/signals.service.js';
import { DiscordApplicationService } from './discord/discord-application.service.js';
import { DiscordCdnClient } from './discord/discord-cdn.client.js';
import { DiscordRestClient } from './discord/discord-rest.client.js';
import { CommandTableService } from './discord/interactions/command-table.service.js';
import { DispatcherService } from './discord/interactions/dispatcher.service.js';
import { InteractionReceipt } from './discord/interactions/receipt.entities.js';
import { LateRepliesService } from './discord/interactions/late-replies.service.js';
import { CommandRegistrationService } from './discord/interactions/command-registration.service.js';
import { InteractionRouterService } from './discord/interactions/interaction-router.service.js';
import { TextCommandRouterService } from './discord/text-command-router.service.js';
import { ConfirmationsService } from './discord/kit/confirmations.service.js';
import { DraftsService } from './discord/kit/drafts.service.js';
import { Draft, PlacedPanel } from './discord/kit/kit.entities.js';
import { PanelsService } from './discord/kit/panels.service.js';
import { WizardsService } from './discord/kit/wizards.service.js';
import { PaginatorService } from './discord/kit/paginator.service.js';
import { ChannelDeliveryService } from './discord/messages/channel-delivery.service.js';
import { EarlierPostsService } from './discord/messages/earlier-posts.service.js';
import { MessengerService } from './discord/messages/messenger.service.js';
import { StoredEvent } from './events/event.entities.js';
import { EventsService } from './events/events.service.js';
import { CatalogService } from './features/catalog.service.js';
import { FeatureModule } from './features/feature.js';
import { HooksService } from './features/hooks.service.js';
import { AccessGuard } from './http/access.guard.js';
import { IdempotencyKey } from './http/idempotency.entities.js';
import { IdempotencyInterceptor } from './http/idempotency.interceptor.js';
import { LoginsService } from './http/logins.service.js';
import { ProblemFilter } from './http/problem.filter.js';
import { RateLimitsService } from './http/rate-limits.service.js';
import { RateWindow } from './http/rate-window.entities.js';
import { RateWindowsService } from './http/rate-windows.service.js';
import { RoutesService } from './http/routes.service.js';
import { ErrorChannelService } from './observability/error-channel.service.js';
import { FaultsService } from './observability/faults.service.js';
import { HealthController } from './observability/health.controller.js';
import { MetricsService } from './observability/metrics.service.js';
import { AddressGuardService } from './outbound/address-guard.service.js';
import { LookupsService } from './outbound/lookups.service.js';
import { OutboundClient } from './outbound/outbound.client.js';
import { JobReviewService } from './outbox/job-review.service.js';
import { JobsController } from './outbox/jobs.controller.js';
import { JobRunnerService } from './outbox/job-runner.service.js';
import { OutboxService } from './outbox/outbox.service.js';
import { OutboxRow } from './outbox/outbox.entities.js';
import { QueueBackendService } from './outbox/queue-backend.service.js';
import { RelayService } from './outbox/relay.service.js';
import { platformTables } from './platform-data.js';
import { Problem } from './problems/problem.entities.js';
import { ProblemsService } from './problems/problems.service.js';
import { WarningsService } from './problems/warnings.service.js';
import { ProblemsController } from './problems/problems.controller.js';
import { RedisClient } from './redis/redis.client.js';
import { RetentionService } from './retention.service.js';
import { generalFeature } from './settings/general.feature.js';
import { SettingsController } from './settings/settings.controller.js';
import { ModuleSettings } from './settings/settings.entities.js';
import { SettingsService } from './settings/settings.service.js';
import { ScopesService } from './tenancy/scopes.service.js';
import { StandingsService } from './tenancy/standings.service.js';
import { BreakersService } from './discord/budget/breakers.service.js';
import { CallBudgetService } from './discord/budget/call-budget.service.js';
import { HoldsStore } from './discord/budget/holds.store.js';
import { GuildRestClient } from './discord/guild-rest.client.js';
import { ObstaclesService } from './discord/obstacles/obstacles.service.js';
import { PanelWatchService } from './discord/kit/panel-watch.service.js';
import { ProblemReviewService } from './problems/problem-review.service.js';
import { CallHold, CallUsage, InvalidRequests } from './discord/budget/budget.entities.js';
import { RememberedRefusal } from './discord/obstacles/refusal.entities.js';
import { LoadMetricsService } from './observability/load-metrics.service.js';
import { SecretRecord } from './config/secret-record.entities.js';
import { UsedLimit } from './privacy/used-limit.entities.js';
import { UsedLimitsService } from './privacy/used-limits.service.js';
import { NoticePagesService } from './http/notice-pages.service.js';
import { PoliciesService } from './policies/policies.service.js';
import { HostResolverService } from './outbound/host-resolver.service.js';

const providers = [
  AccessGuard,
  AddressGuardService,
  AuditTrailService,
  AuthenticatorService,
  BreakersService,
  CallBudgetService,
  CatalogService,
  ChannelDeliveryService,
  EarlierPostsService,
  CommandRegistrationService,
  CommandTableService,
  ConfirmationsService,
  DiscordApplicationService,
  DiscordCdnClient,
  DiscordRestClient,
  DispatcherService,
  DraftsService,
  ErrorChannelService,
  EventsService,
  FaultsService,
  GuildRestClient,
  HoldsStore,
  HooksService,
  HostResolverService,
  IdempotencyInterceptor,
  InteractionRouterService,
  TextCommandRouterService,
  JobReviewService,
  JobRunnerService,
  LoadMetricsService,
  LoginsService,
  LateRepliesService,
  LookupsService,
  MessengerService,
  MetricsService,
  NoticePagesService,
  ObstaclesService,
  OutboundClient,
  OutboxService,
  PaginatorService,
  PanelsService,
  PanelWatchService,
  PoliciesService,
  ProblemFilter,
  ProblemReviewService,
  ProblemsService,
  WarningsService,
  QueueBackendService,
  RateLimitsService,
  RateWindowsService,
  RedisClient,
  RelayService,
  RetentionService,
  UsedLimitsService,
  RoutesService,
  ScopesService,
  SecretBoxService,
  SettingsService,
  SignalsService,
  StandingsService,
  WizardsService,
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
  imports: [DiscoveryModule],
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
