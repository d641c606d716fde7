<template>
  <UApp>
    <UContainer><NuxtPage /></UContainer>
  </UApp>
</template>
