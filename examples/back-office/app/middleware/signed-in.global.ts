export default defineNuxtRouteMiddleware((to) => {
  if (to.path !== "/sign-in" && !useUserSession().loggedIn.value) return navigateTo("/sign-in");
});
