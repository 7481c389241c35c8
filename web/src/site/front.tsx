import { Button, Container, Title } from '@mantine/core';

export default function Front() {
  return (
    <Container size="lg" py={80}>
      <Title order={1}>Reward the people who keep your server alive</Title>
      <Button component="a" href="/invite" mt="lg">
        Add to Discord
      </Button>
    </Container>
  );
}
