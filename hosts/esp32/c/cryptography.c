// ESP-IDF's PSA cryptography, which it starts at boot. Moddable's makefile lacks ESP-IDF's settings for these headers, so
// they are read with PSA's defaults. Those enable every hash: an operation is then no smaller than the library takes it to be.
#include "binding.h"

#include "psa/crypto.h"

#define TAG_BYTES 4

/** The caller destroys the key. */
static psa_key_id_t import_key(xsMachine* the, Bytes bytes, psa_key_type_t type, psa_key_usage_t usage,
                               psa_algorithm_t algorithm) {
  psa_key_attributes_t attributes = PSA_KEY_ATTRIBUTES_INIT;
  psa_set_key_type(&attributes, type);
  psa_set_key_usage_flags(&attributes, usage);
  psa_set_key_algorithm(&attributes, algorithm);
  psa_key_id_t key;
  CHECK(psa_import_key(&attributes, bytes.data, bytes.length, &key));
  return key;
}

void xs_encrypt_ccm(xsMachine* the) {
  const psa_algorithm_t algorithm = PSA_ALG_AEAD_WITH_SHORTENED_TAG(PSA_ALG_CCM, TAG_BYTES);
  size_t length = bytes_to_read(the, 2).length + TAG_BYTES;
  uint8_t* sealed = xsmcSetArrayBuffer(xsResult, NULL, length);
  Bytes nonce = bytes_to_read(the, 1), plain = bytes_to_read(the, 2);
  psa_key_id_t key = import_key(the, bytes_to_read(the, 0), PSA_KEY_TYPE_AES, PSA_KEY_USAGE_ENCRYPT, algorithm);
  psa_status_t encryption =
    psa_aead_encrypt(key, algorithm, nonce.data, nonce.length, NULL, 0, plain.data, plain.length, sealed, length, &length);
  psa_destroy_key(key);
  CHECK(encryption);
}

void xs_verify_p256(xsMachine* the) {
  const psa_algorithm_t algorithm = PSA_ALG_ECDSA(PSA_ALG_SHA_256);
  const psa_key_type_t type = PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1);
  Bytes hash = bytes_to_read(the, 0), signature = bytes_to_read(the, 1);
  psa_key_id_t key = import_key(the, bytes_to_read(the, 2), type, PSA_KEY_USAGE_VERIFY_HASH, algorithm);
  psa_status_t verification = psa_verify_hash(key, algorithm, hash.data, hash.length, signature.data, signature.length);
  psa_destroy_key(key);
  if (verification != PSA_ERROR_INVALID_SIGNATURE) CHECK(verification);
  xsmcSetBoolean(xsResult, verification == PSA_SUCCESS);
}

static void destroy_digest(void* operation) {
  if (operation) psa_hash_abort(operation);
  c_free(operation);
}

static void write_digest(xsMachine* the) {
  Bytes bytes = bytes_to_read(the, 0);
  CHECK(psa_hash_update(xsmcGetHostDataValidate(xsThis, destroy_digest), bytes.data, bytes.length));
}

static void close_digest(xsMachine* the) {
  size_t length = PSA_HASH_LENGTH(PSA_ALG_SHA_256);
  uint8_t* hash = xsmcSetArrayBuffer(xsResult, NULL, length);
  CHECK(psa_hash_finish(xsmcGetHostDataValidate(xsThis, destroy_digest), hash, length, &length));
}

void xs_sha256(xsMachine* the) {
  xsmcVars(1);
  xsResult = xsNewHostObject(destroy_digest);
  xsVar(0) = xsNewHostFunction(write_digest, 1);
  xsmcSet(xsResult, xsID("write"), xsVar(0));
  xsVar(0) = xsNewHostFunction(close_digest, 0);
  xsmcSet(xsResult, xsID("close"), xsVar(0));
  psa_hash_operation_t* operation = c_calloc(1, sizeof(psa_hash_operation_t));
  if (!operation) xsUnknownError("no memory for a hash");
  xsmcSetHostData(xsResult, operation);
  CHECK(psa_hash_setup(operation, PSA_ALG_SHA_256));
}
