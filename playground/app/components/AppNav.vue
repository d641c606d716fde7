<script setup lang="ts">
const { data: count } = useStoreView(cartStore, "count");
</script>

<template>
  <nav aria-label="Pages">
    <NuxtLink to="/"><AppIcon name="book" />Catalogue</NuxtLink>
    <NuxtLink to="/authors"><AppIcon name="person" />Authors</NuxtLink>
    <NuxtLink to="/bestsellers"><AppIcon name="rising" />Bestsellers</NuxtLink>
    <NuxtLink to="/shelves"><AppIcon name="shelves" />Shelves</NuxtLink>
    <NuxtLink to="/cart"
      ><AppIcon name="cart" />Cart <b v-if="count">{{ count }}</b></NuxtLink
    >
    <NuxtLink to="/concurrency"><AppIcon name="timeline" />Concurrency</NuxtLink>
  </nav>
</template>

<style scoped>
nav {
  display: grid;
  grid-template-columns: repeat(3, 1fr);
  gap: 2px;
}
a {
  position: relative;
  display: flex;
  flex-direction: column;
  align-items: center;
  gap: 0.15rem;
  padding: 0.5rem 0.25rem;
  border-radius: 8px;
  color: var(--muted);
  font-size: 0.78rem;
  font-weight: 500;
  text-decoration: none;
}
a:hover,
a[aria-current] {
  background: var(--surface);
  color: var(--ink);
}
a[aria-current] svg {
  color: var(--gold);
}
b {
  position: absolute;
  top: 0.15rem;
  right: 0.15rem;
  padding: 0 0.45rem;
  border-radius: 1rem;
  background: var(--gold);
  color: var(--forest);
  font-size: 0.75rem;
}
@media (min-width: 60rem) {
  nav {
    grid-template-columns: 1fr;
  }
  a {
    flex-direction: row;
    gap: 0.7rem;
    padding: 0.45rem 0.7rem;
    font-size: inherit;
  }
  b {
    position: static;
    margin-left: auto;
  }
}
</style>
