// The manifest puts this before every C file, so that Moddable's GATT server reaches NimBLE through radio.c.
#define ble_gap_adv_start detour_adv_start
#define ble_gatts_add_svcs detour_add_svcs
