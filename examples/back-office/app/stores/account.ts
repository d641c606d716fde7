export const account = createStore({
  name: "account",
  action: ({ api }) => ({ signIn: api.post({ url: "/sign-in", input: credentialsShape }) }),
});
