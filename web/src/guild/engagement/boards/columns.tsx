import { type Column, formatCount, MemberLabel } from '../../../kit';
import { Rank } from './rank';

/** The two columns with which every ranking starts. */
export const PLACE: Column<{ rank: number; user_id: string }>[] = [
  { header: 'Rank', width: 56, cell: ({ rank }) => <Rank rank={rank} /> },
  { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
];

export const VOLTAGE: Column<{ voltage: number }> = {
  header: 'Voltage',
  numeric: true,
  cell: ({ voltage }) => formatCount(voltage),
};
