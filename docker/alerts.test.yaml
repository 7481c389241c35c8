# promtool test rules docker/alerts.test.yaml
# Each series is healthy for its first ten minutes, and the alert must fire by the thirtieth.
rule_files: [alerts.yaml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="galvan"}', values: '1x10 0x30' }
    alert_rule_test:
      - { alertname: GalvanProcessDown, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanProcessDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical, job: galvan }
            exp_annotations:
              summary: 'A Galvan process does not answer. Read its log.'

  - interval: 1m
    input_series:
      - { series: 'galvan_database_up', values: '1x10 0x30' }
    alert_rule_test:
      - { alertname: GalvanDatabaseDown, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanDatabaseDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 'A process cannot read the database. Run galvan doctor.'

  - interval: 1m
    input_series:
      - { series: 'galvan_queue_up', values: '1x10 0x30' }
    alert_rule_test:
      - { alertname: GalvanQueueDead, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanQueueDead
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: "A worker's queue does not work. Its /readyz says why."

  - interval: 1m
    input_series:
      - { series: 'galvan_jobs_oldest_due_seconds{class="waiting"}', values: '2x10 60+60x30' }
    alert_rule_test:
      - { alertname: GalvanPeopleAreWaiting, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanPeopleAreWaiting
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 'Jobs that someone waits for are minutes late. Is a worker running?'

  - interval: 1m
    input_series:
      - { series: 'galvan_jobs_oldest_due_seconds{class="cosmetic"}', values: '1800x10 9000x30' }
    alert_rule_test:
      - { alertname: GalvanBackgroundWorkIsLate, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanBackgroundWorkIsLate
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: "Background jobs are hours late. Discord's limit may be too low for this many servers."

  - interval: 1m
    input_series:
      - { series: 'galvan_jobs_failed', values: '3x20 4x20' }
    alert_rule_test:
      - { alertname: GalvanJobsFailed, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanJobsFailed
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'A job has failed for good. See it at /operator.'

  - interval: 1m
    input_series:
      - { series: 'galvan_cycle_payouts_late', values: '0x10 12x30' }
    alert_rule_test:
      - { alertname: GalvanPayoutsAreLate, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanPayoutsAreLate
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 'Cycles have ended and are not paid.'

  - interval: 1m
    input_series:
      - { series: 'galvan_database_pool_connections{state="waiting"}', values: '0 5 5 0x7 8x30' }
    alert_rule_test:
      - { alertname: GalvanPoolIsFull, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanPoolIsFull
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, state: waiting }
            exp_annotations:
              summary: 'Work keeps waiting for a connection. Raise DATABASE_POOL_SIZE, or add a process.'

  - interval: 1m
    input_series:
      - { series: 'galvan_discord_invalid_requests_recent', values: '80x10 1500x30' }
    alert_rule_test:
      - { alertname: GalvanInvalidRequests, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanInvalidRequests
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Discord refuses many calls. It blocks the address at 10,000 in ten minutes.'

  - interval: 1m
    input_series:
      - { series: 'galvan_discord_paused_seconds', values: '0x10 3600-60x30' }
    alert_rule_test:
      - { alertname: GalvanDiscordPaused, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanDiscordPaused
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 'Calls to Discord are paused for every server, by a block or by the breaker.'

  - interval: 1m
    input_series:
      - { series: 'galvan_discord_calls_total{status="200"}', values: '0+600x40' }
      - { series: 'galvan_discord_calls_total{status="502"}', values: '0+1x10 600+600x30' }
    alert_rule_test:
      - { alertname: GalvanDiscordFailing, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanDiscordFailing
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Over a fifth of the calls to Discord get no answer. Jobs are tried again for a day.'

  - interval: 1m
    input_series:
      - { series: 'galvan_gateway_shards_ready', values: '4x10 3x30' }
      - { series: 'galvan_gateway_shards', values: '4x40' }
    alert_rule_test:
      - { alertname: GalvanShardsDown, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanShardsDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 'Shards are not connected, so their servers earn nothing.'

  - interval: 1m
    input_series:
      - { series: 'galvan_gateway_events_waiting', values: '50x10 90000x30' }
    alert_rule_test:
      - { alertname: GalvanActivityIsBehind, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanActivityIsBehind
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Activity arrives faster than it is committed.'

  - interval: 1m
    input_series:
      - { series: 'galvan_gateway_events_dropped_total', values: '0x20 1x20' }
    alert_rule_test:
      - { alertname: GalvanEventsDropped, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanEventsDropped
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'An event failed and was left out. The log has its error.'

  - interval: 1m
    input_series:
      - { series: 'galvan_faults_total', values: '0x20 1x20' }
    alert_rule_test:
      - { alertname: GalvanFaults, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanFaults
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'There was an unexpected error. The log has its reference.'

  - interval: 1m
    input_series:
      - { series: 'galvan_event_loop_delay_seconds', values: '0.05x10 2x30' }
    alert_rule_test:
      - { alertname: GalvanEventLoopStalls, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanEventLoopStalls
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'A process stands still for seconds, so commands may time out.'

  - interval: 1m
    input_series:
      - { series: 'galvan_redis_up', values: '1x10 0x30' }
    alert_rule_test:
      - { alertname: GalvanRedisDown, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanRedisDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Redis does not answer. Galvan goes on without it.'

  - interval: 1m
    input_series:
      - { series: 'galvan_ad_payments_contested', values: '0x10 1x10 0x10' }
    alert_rule_test:
      - { alertname: GalvanAdPaymentContested, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanAdPaymentContested
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'A payment for ad credit has a dispute or a fraud warning. See /operator/payouts.'
      - { alertname: GalvanAdPaymentContested, eval_time: 30m, exp_alerts: [] }

  - interval: 1m
    input_series:
      - { series: 'galvan_ad_payouts_refused', values: '0x10 1x10 0x10' }
    alert_rule_test:
      - { alertname: GalvanAdPayoutsRefused, eval_time: 9m, exp_alerts: [] }
      - alertname: GalvanAdPayoutsRefused
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Stripe refused to pay a publisher. /operator/payouts says why.'
      - { alertname: GalvanAdPayoutsRefused, eval_time: 30m, exp_alerts: [] }
