/** Where "All books" leads: to the page and the search that the visitor came from, if they came from the catalogue. */
export function useCataloguePath() {
  const router = useRouter();
  const path = ref("/");
  onMounted(() => {
    const { back } = router.options.history.state;
    if (typeof back === "string" && router.resolve(back).path === "/") path.value = back;
  });
  return path;
}
