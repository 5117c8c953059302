#include "server/jobs/channel.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "server/base/text.h"

/* Lists what is left of a message after its first `done` bytes. */
static size_t remainder_of(struct iovec pieces[1 + MESSAGE_PARTS], message *m, size_t done) {
    size_t count = 0;
    for (int i = -1; i < MESSAGE_PARTS; i++) {
        api_bytes piece = i < 0 ? (api_bytes){(char *)m, sizeof *m} : m->parts[i];
        if (done < piece.length) {
            pieces[count++] = (struct iovec){piece.data + done, piece.length - done};
            done = 0;
        } else {
            done -= piece.length;
        }
    }
    return count;
}

static channel_status status_after_failure(channel *link, ssize_t count) {
    link->is_unread |= count < 0 && (errno == EPIPE || errno == ECONNRESET);
    return count < 0 && errno == EAGAIN ? CHANNEL_AGAIN : CHANNEL_CLOSED;
}

channel_status channel_send(channel *link, const message *m) {
    link->outgoing = *m;
    link->sent = 0;
    return channel_flush(link);
}

channel_status channel_flush(channel *link) {
    while (channel_is_sending(link)) {
        struct iovec pieces[1 + MESSAGE_PARTS];
        struct msghdr rest = {.msg_iov = pieces,
                              .msg_iovlen = remainder_of(pieces, &link->outgoing, link->sent)};
        if (rest.msg_iovlen == 0) {
            link->outgoing.kind = MESSAGE_NONE;
            break;
        }
        ssize_t count = sendmsg(link->fd, &rest, MSG_NOSIGNAL);
        if (count > 0) {
            link->sent += (size_t)count;
        } else if (errno != EINTR) {
            return status_after_failure(link, count);
        }
    }
    return CHANNEL_DONE;
}

bool channel_is_sending(const channel *link) {
    return link->outgoing.kind != MESSAGE_NONE;
}

/* A header arrives with the sender's pointers in it. */
static bool allocate_parts(message *m) {
    bool has_room = true;
    for (api_bytes *part = m->parts; part < m->parts + MESSAGE_PARTS; part++) {
        part->data = part->length > 0 && part->length < SIZE_MAX ? malloc(part->length + 1) : NULL;
        if (part->data) {
            part->data[part->length] = '\0';
        }
        has_room &= part->data || part->length == 0;
    }
    return has_room;
}

/* Small pieces come through the buffer, so that a whole small message takes one read. */
static ssize_t read_piece(channel *link, struct iovec piece) {
    if (!channel_has_buffered(link)) {
        if (piece.iov_len >= CHANNEL_BUFFER) {
            return recv(link->fd, piece.iov_base, piece.iov_len, 0);
        }
        ssize_t count = recv(link->fd, link->buffer, CHANNEL_BUFFER, 0);
        if (count <= 0) {
            return count;
        }
        link->buffer_start = 0;
        link->buffer_end = (size_t)count;
    }
    size_t buffered = link->buffer_end - link->buffer_start;
    size_t count = buffered < piece.iov_len ? buffered : piece.iov_len;
    memcpy(piece.iov_base, link->buffer + link->buffer_start, count);
    link->buffer_start += count;
    return (ssize_t)count;
}

channel_status channel_receive(channel *link, message *m) {
    message *in = &link->incoming;
    for (;;) {
        bool has_header = link->received >= sizeof *in;
        struct iovec pieces[1 + MESSAGE_PARTS] = {
            {(char *)in + (has_header ? 0 : link->received), sizeof *in - link->received}};
        if (has_header && remainder_of(pieces, in, link->received) == 0) {
            *m = *in;
            link->received = 0;
            return CHANNEL_DONE;
        }
        ssize_t count = read_piece(link, pieces[0]);
        channel_status status = count > 0 || (count < 0 && errno == EINTR)
                                    ? CHANNEL_DONE
                                    : status_after_failure(link, count);
        link->received += count > 0 ? (size_t)count : 0;
        if (!has_header && link->received == sizeof *in) {
            has_header = true;
            status = allocate_parts(in) ? status : CHANNEL_NO_MEMORY;
        }
        if (status > CHANNEL_AGAIN && has_header) {
            message_clear(in);
            link->received = 0;
        }
        if (status != CHANNEL_DONE) {
            return status;
        }
    }
}

bool channel_has_buffered(const channel *link) {
    return link->buffer_start < link->buffer_end;
}

void message_clear(message *m) {
    for (size_t i = 0; i < MESSAGE_PARTS; i++) {
        bytes_clear(&m->parts[i]);
    }
    m->kind = MESSAGE_NONE;
}
