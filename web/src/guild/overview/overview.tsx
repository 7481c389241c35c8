import {
  formatCount,
  formatPoints,
  Loaded,
  PageHeader,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
} from '../../kit';

export default function Overview() {
  return (
    <>
      <PageHeader title="Overview" />
      <Loaded query={useApi('getVoltageStatus', useGuildId())}>
        {(status) => (
          <Stats columns={3}>
            <Stat label="Voltage this cycle" value={formatCount(status.total_voltage)} />
            <Stat label="Prize pool so far" value={formatPoints(status.estimated_pool)} />
            <Stat label="The cycle ends" value={<Time at={status.ends_at} />} />
          </Stats>
        )}
      </Loaded>
    </>
  );
}
