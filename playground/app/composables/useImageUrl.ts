/** A cover is a file until the server has it, in a form and in a queued write alike. This gives either a URL. */
export function useImageUrl(image: () => Book["cover"] | undefined) {
  const url = ref<string>();
  watch(
    image,
    (value, _, onCleanup) => {
      if (!(value instanceof Blob)) {
        url.value = value ?? undefined;
        return;
      }
      const temporary = URL.createObjectURL(value);
      url.value = temporary;
      onCleanup(() => URL.revokeObjectURL(temporary));
    },
    { immediate: true },
  );
  return url;
}
