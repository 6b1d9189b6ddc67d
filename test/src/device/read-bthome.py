"""Passes advertisements through Home Assistant's parser. Prints what it read from each, or null where it refused."""
import json
import sys

from bthome_ble import BTHomeBluetoothDeviceData
from habluetooth import BluetoothServiceInfoBleak

request = json.load(sys.stdin)
address = bytes.fromhex(request["address"]).hex(":").upper()
parser = BTHomeBluetoothDeviceData(bindkey=bytes.fromhex(request["key"]))
readings = []
for second, advert in enumerate(request["adverts"]):
    data = bytes.fromhex(advert)
    uuid = f"0000{data[1]:02x}{data[0]:02x}-0000-1000-8000-00805f9b34fb"
    info = BluetoothServiceInfoBleak(
        name="Lullwave", address=address, rssi=-60, manufacturer_data={}, service_data={uuid: data[2:]}, service_uuids=[],
        source="local", device=None, advertisement=None, connectable=True, time=30.0 * second, tx_power=None,
    )
    counter = parser.encryption_counter
    update = parser.update(info)
    values = {**update.entity_values, **update.binary_entity_values}
    is_accepted = parser.bindkey_verified and parser.encryption_counter > counter
    readings.append({key.key: value.native_value for key, value in values.items()} if is_accepted else None)
print(json.dumps(readings))
