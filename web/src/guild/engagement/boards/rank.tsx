import { Center } from '@mantine/core';

const MEDALS = ['#f5b700', '#cfd2d8', '#e3a877'];

export function Rank({ rank }: { rank: number }) {
  const medal = MEDALS[rank - 1];
  return (
    <Center
      miw={26}
      w="fit-content"
      h={26}
      bdrs="xl"
      fz="xs"
      fw={650}
      bg={medal}
      c={medal ? 'black' : 'dimmed'}
    >
      {rank}
    </Center>
  );
}
