"""An update by the unchanged smpclient. Prints what it saw as JSON. Arguments: address, good image, a stranger's image."""
import asyncio
import json
import sys
from pathlib import Path

from smpclient import SMPClient
from smpclient.exceptions import SMPUploadError
from smpclient.generics import success
from smpclient.requests.image_management import ImageErase, ImageStatesRead, ImageStatesWrite
from smpclient.requests.os_management import (
    BootloaderInformationRead, EchoWrite, MCUMgrParametersRead, OSApplicationInfoRead, ResetWrite,
)
from smpclient.transport.udp import SMPUDPTransport

address, good, foreign = sys.argv[1], Path(sys.argv[2]).read_bytes(), Path(sys.argv[3]).read_bytes()


def summary(reply):
    flags = ("active", "pending", "confirmed")
    return [[image.version, *(flag for flag in flags if getattr(image, flag))] for image in reply.images]


async def main(client):
    async def ask(request):
        reply = await client.request(request)
        assert success(reply), reply
        return reply

    async def until(make_request, is_done):
        while not (success(reply := await client.request(make_request())) and is_done(reply)):
            await asyncio.sleep(0.1)
        return reply

    await client.connect()
    seen = {
        "echo": (await ask(EchoWrite(d="force"))).r,
        "bufferBytes": (await ask(MCUMgrParametersRead())).buf_size,
        "application": (await ask(OSApplicationInfoRead())).output,
        "bootloader": (await ask(BootloaderInformationRead())).bootloader,
        "before": summary(await ask(ImageStatesRead())),
    }
    try:
        [offset async for offset in client.upload(foreign)]
    except SMPUploadError as error:
        seen["refusal"] = error.args[0].rsn
    await ask(ImageErase())

    async for stopped_at in client.upload(good):
        if stopped_at > len(good) / 2:
            break
    await client.disconnect()
    await client.connect()
    seen["resumed"] = [offset async for offset in client.upload(good)][0] == stopped_at

    image_hash = (await ask(ImageStatesRead())).images[1].hash
    seen["hash"] = image_hash.hex()
    seen["tested"] = summary(await ask(ImageStatesWrite(hash=image_hash)))
    await ask(ResetWrite(force=1))
    await until(ImageStatesRead, lambda reply: reply.images[0].hash == image_hash)
    seen["confirmed"] = summary(await until(lambda: ImageStatesWrite(hash=image_hash, confirm=True), bool))
    print(json.dumps(seen))


asyncio.run(asyncio.wait_for(main(SMPClient(SMPUDPTransport(), address, timeout_s=30)), 120))
