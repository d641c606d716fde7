<template>
  <div class="shell">
    <a class="skip button" href="#main">Skip to the content</a>
    <NuxtRouteAnnouncer />
    <NuxtLoadingIndicator color="var(--gold)" />
    <header class="dark">
      <p class="brand">
        <img src="/favicon.svg" alt="" width="36" height="36" />
        <span><b>Marginalia</b><small>Bookshop back office</small></span>
      </p>
      <VisitorSwitch />
      <AppNav />
    </header>
    <main id="main" tabindex="-1"><OfflineBanner /><slot /></main>
    <aside class="dark" aria-label="Network and API"><NetworkPanel /><ApiPanel /></aside>
    <AppNotice />
  </div>
</template>

<style scoped>
.shell {
  display: grid;
  grid-template: auto 1fr auto / minmax(0, 1fr);
  min-height: 100dvh;
}
.skip {
  position: fixed;
  z-index: 9;
  top: 0.5rem;
  left: 0.5rem;
}
.skip:not(:focus) {
  clip-path: inset(50%);
}
header {
  display: grid;
  gap: 0.9rem;
  padding: 1rem 1rem 0.6rem;
}
.brand {
  display: flex;
  align-items: center;
  gap: 0.7rem;
}
.brand b {
  display: block;
  font: 700 1.45rem/1.1 var(--serif);
}
.brand small {
  color: var(--muted);
  font-size: 0.75rem;
}
aside > * {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 0.6rem;
  padding: 1.1rem 1.25rem;
  box-shadow: inset 0 1px var(--line);
}
main {
  width: 100%;
  max-width: 72rem;
  margin-inline: auto;
  padding: 1.5rem 1rem 2.5rem;
  outline: none;
}

@media (min-width: 60rem) {
  .shell {
    grid-template: auto 1fr / 17rem minmax(0, 1fr);
  }
  header {
    gap: 1.25rem;
    padding: 1.75rem 1.1rem 1rem;
  }
  main {
    grid-area: 1 / 2 / 3;
    padding: 2rem 2.5rem;
  }
}
</style>
