export const unusedStores = Array.from({ length: 50 }, (_, index) => createRowStore(`unused-${index}`));
