# Prometheus rules for Galvan. They expect its processes under the job name `galvan`.
groups:
  - name: galvan
    rules:
      - alert: GalvanProcessDown
        expr: up{job="galvan"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'A Galvan process does not answer. Read its log.'

      - alert: GalvanDatabaseDown
        expr: galvan_database_up == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'A process cannot read the database. Run galvan doctor.'

      - alert: GalvanQueueDead
        expr: galvan_queue_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "A worker's queue does not work. Its /readyz says why."

      - alert: GalvanPeopleAreWaiting
        expr: max(galvan_jobs_oldest_due_seconds{class="waiting"}) > 120
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: 'Jobs that someone waits for are minutes late. Is a worker running?'

      - alert: GalvanBackgroundWorkIsLate
        expr: max(galvan_jobs_oldest_due_seconds{class!="waiting"}) > 7200
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Background jobs are hours late. Discord's limit may be too low for this many servers."

      - alert: GalvanJobsFailed
        expr: max(delta(galvan_jobs_failed[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: 'A job has failed for good. See it at /operator.'

      - alert: GalvanPayoutsAreLate
        expr: max(galvan_cycle_payouts_late) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Cycles have ended and are not paid.'

      - alert: GalvanPoolIsFull
        expr: galvan_database_pool_connections{state="waiting"} > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Work keeps waiting for a connection. Raise DATABASE_POOL_SIZE, or add a process.'

      - alert: GalvanInvalidRequests
        expr: max(galvan_discord_invalid_requests_recent) > 1000
        labels: { severity: warning }
        annotations:
          summary: 'Discord refuses many calls. It blocks the address at 10,000 in ten minutes.'

      - alert: GalvanDiscordPaused
        expr: max(galvan_discord_paused_seconds) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'Calls to Discord are paused for every server, by a block or by the breaker.'

      - alert: GalvanDiscordFailing
        expr: sum(rate(galvan_discord_calls_total{status=~"5..|none"}[5m])) / sum(rate(galvan_discord_calls_total[5m])) > 0.2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Over a fifth of the calls to Discord get no answer. Jobs are tried again for a day.'

      - alert: GalvanShardsDown
        expr: galvan_gateway_shards_ready < galvan_gateway_shards
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Shards are not connected, so their servers earn nothing.'

      - alert: GalvanActivityIsBehind
        expr: galvan_gateway_events_waiting > 20000
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Activity arrives faster than it is committed.'

      - alert: GalvanEventsDropped
        expr: sum(increase(galvan_gateway_events_dropped_total[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: 'An event failed and was left out. The log has its error.'

      - alert: GalvanFaults
        expr: sum(increase(galvan_faults_total[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: 'There was an unexpected error. The log has its reference.'

      - alert: GalvanEventLoopStalls
        expr: galvan_event_loop_delay_seconds > 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A process stands still for seconds, so commands may time out.'

      - alert: GalvanRedisDown
        expr: galvan_redis_up == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Redis does not answer. Galvan goes on without it.'

      - alert: GalvanAdPaymentContested
        expr: max(galvan_ad_payments_contested) > 0
        labels: { severity: warning }
        annotations:
          summary: 'A payment for ad credit has a dispute or a fraud warning. See /operator/payouts.'

      - alert: GalvanAdPayoutsRefused
        expr: max(galvan_ad_payouts_refused) > 0
        labels: { severity: warning }
        annotations:
          summary: 'Stripe refused to pay a publisher. /operator/payouts says why.'
